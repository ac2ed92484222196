# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/1X0XXYYX-X101XXY1Y111.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
