# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/0XXX1XY-YXYXY10.smt2"
properties:
  - property_file: ../satisfiable.prp
