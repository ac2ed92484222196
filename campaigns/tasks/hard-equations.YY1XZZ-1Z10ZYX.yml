# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YY1XZZ-1Z10ZYX.smt2"
properties:
  - property_file: ../satisfiable.prp
