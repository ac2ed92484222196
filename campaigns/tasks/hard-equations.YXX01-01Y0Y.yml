# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YXX01-01Y0Y.smt2"
properties:
  - property_file: ../satisfiable.prp
