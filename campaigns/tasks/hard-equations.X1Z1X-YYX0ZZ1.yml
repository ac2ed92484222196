# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/X1Z1X-YYX0ZZ1.smt2"
properties:
  - property_file: ../satisfiable.prp
