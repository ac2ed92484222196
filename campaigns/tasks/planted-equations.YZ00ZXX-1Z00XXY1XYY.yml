# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/YZ00ZXX-1Z00XXY1XYY.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
