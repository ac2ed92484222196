# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/Z0ZXX0Z-Y1X00Y.smt2"
properties:
  - property_file: ../satisfiable.prp
