# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/Y0XY10X-XYX1YXY.smt2"
properties:
  - property_file: ../satisfiable.prp
