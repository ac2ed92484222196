# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/X1XXZ-Z0YYZ1Y.smt2"
properties:
  - property_file: ../satisfiable.prp
