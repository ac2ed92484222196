# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/X1000Y-0XY10X.smt2"
properties:
  - property_file: ../satisfiable.prp
