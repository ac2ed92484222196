# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/1X110-YXY1YX.smt2"
properties:
  - property_file: ../satisfiable.prp
