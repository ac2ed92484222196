# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/0XZ0XZZ-ZY00YX1.smt2"
properties:
  - property_file: ../satisfiable.prp
