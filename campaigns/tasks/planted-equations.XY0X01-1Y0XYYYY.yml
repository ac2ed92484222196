# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/XY0X01-1Y0XYYYY.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
