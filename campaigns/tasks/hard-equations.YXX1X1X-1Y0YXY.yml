# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YXX1X1X-1Y0YXY.smt2"
properties:
  - property_file: ../satisfiable.prp
