# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/XXY1Y11Y-0100101XYYYY1.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
