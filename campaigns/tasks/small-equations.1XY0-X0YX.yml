# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/1XY0-X0YX.smt2"
properties:
  - property_file: ../satisfiable.prp
