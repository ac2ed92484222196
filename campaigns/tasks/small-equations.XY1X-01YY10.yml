# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/XY1X-01YY10.smt2"
properties:
  - property_file: ../satisfiable.prp
