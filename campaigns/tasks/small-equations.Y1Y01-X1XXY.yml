# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/Y1Y01-X1XXY.smt2"
properties:
  - property_file: ../satisfiable.prp
