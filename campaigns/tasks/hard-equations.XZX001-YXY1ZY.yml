# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/XZX001-YXY1ZY.smt2"
properties:
  - property_file: ../satisfiable.prp
