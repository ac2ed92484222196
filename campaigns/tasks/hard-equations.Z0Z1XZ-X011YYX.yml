# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/Z0Z1XZ-X011YYX.smt2"
properties:
  - property_file: ../satisfiable.prp
