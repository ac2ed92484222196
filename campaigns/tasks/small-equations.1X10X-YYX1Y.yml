# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/1X10X-YYX1Y.smt2"
properties:
  - property_file: ../satisfiable.prp
