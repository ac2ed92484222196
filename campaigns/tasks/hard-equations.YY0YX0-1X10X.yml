# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YY0YX0-1X10X.smt2"
properties:
  - property_file: ../satisfiable.prp
