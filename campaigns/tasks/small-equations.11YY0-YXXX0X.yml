# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/11YY0-YXXX0X.smt2"
properties:
  - property_file: ../satisfiable.prp
