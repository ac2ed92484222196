# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/XXYY1Y-01XXXX.smt2"
properties:
  - property_file: ../satisfiable.prp
