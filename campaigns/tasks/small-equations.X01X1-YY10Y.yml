# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/X01X1-YY10Y.smt2"
properties:
  - property_file: ../satisfiable.prp
