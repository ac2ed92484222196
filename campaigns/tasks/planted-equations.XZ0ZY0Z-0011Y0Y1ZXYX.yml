# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/XZ0ZY0Z-0011Y0Y1ZXYX.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
