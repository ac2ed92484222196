# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/0ZXX1-ZXZYY.smt2"
properties:
  - property_file: ../satisfiable.prp
