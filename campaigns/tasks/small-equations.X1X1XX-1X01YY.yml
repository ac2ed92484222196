# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/X1X1XX-1X01YY.smt2"
properties:
  - property_file: ../satisfiable.prp
