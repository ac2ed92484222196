# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/1XY01-YY10XX.smt2"
properties:
  - property_file: ../satisfiable.prp
