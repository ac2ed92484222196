# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/XY0X1-YY0X0Y.smt2"
properties:
  - property_file: ../satisfiable.prp
