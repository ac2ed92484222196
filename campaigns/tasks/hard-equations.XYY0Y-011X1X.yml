# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/XYY0Y-011X1X.smt2"
properties:
  - property_file: ../satisfiable.prp
