# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/XZX1ZY-Y0XY00X.smt2"
properties:
  - property_file: ../satisfiable.prp
