# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/YYY1X-1X0X1.smt2"
properties:
  - property_file: ../satisfiable.prp
