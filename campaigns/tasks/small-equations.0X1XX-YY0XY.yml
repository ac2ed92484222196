# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/0X1XX-YY0XY.smt2"
properties:
  - property_file: ../satisfiable.prp
