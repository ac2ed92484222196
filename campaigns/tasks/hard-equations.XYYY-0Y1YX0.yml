# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/XYYY-0Y1YX0.smt2"
properties:
  - property_file: ../satisfiable.prp
