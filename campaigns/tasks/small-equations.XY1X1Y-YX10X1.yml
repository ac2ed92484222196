# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/XY1X1Y-YX10X1.smt2"
properties:
  - property_file: ../satisfiable.prp
