# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/1Y1XXY0-Z1YX1Z.smt2"
properties:
  - property_file: ../satisfiable.prp
