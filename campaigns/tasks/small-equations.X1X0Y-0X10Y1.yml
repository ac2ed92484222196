# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/X1X0Y-0X10Y1.smt2"
properties:
  - property_file: ../satisfiable.prp
