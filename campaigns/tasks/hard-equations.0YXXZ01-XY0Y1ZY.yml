# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/0YXXZ01-XY0Y1ZY.smt2"
properties:
  - property_file: ../satisfiable.prp
