# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/ZXZ1XXX-YY0X100.smt2"
properties:
  - property_file: ../satisfiable.prp
