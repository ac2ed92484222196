# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YX01XY-Z0Z000X.smt2"
properties:
  - property_file: ../satisfiable.prp
