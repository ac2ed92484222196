# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/XYY0XYXX-1111YY0XYX1111.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
