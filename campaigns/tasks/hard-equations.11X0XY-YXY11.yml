# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/11X0XY-YXY11.smt2"
properties:
  - property_file: ../satisfiable.prp
