# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YZXYZZ1-XY0XXY.smt2"
properties:
  - property_file: ../satisfiable.prp
