# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YX0YX0-0Z1Z1ZX.smt2"
properties:
  - property_file: ../satisfiable.prp
