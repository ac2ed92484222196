# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/XY010-0ZXYYZ.smt2"
properties:
  - property_file: ../satisfiable.prp
