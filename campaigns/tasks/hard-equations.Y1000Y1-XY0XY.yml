# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/Y1000Y1-XY0XY.smt2"
properties:
  - property_file: ../satisfiable.prp
