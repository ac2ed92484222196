# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YX0XX1-Z0XYZY.smt2"
properties:
  - property_file: ../satisfiable.prp
