# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YXYX1-10XX1X.smt2"
properties:
  - property_file: ../satisfiable.prp
