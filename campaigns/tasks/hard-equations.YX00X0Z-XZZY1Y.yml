# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YX00X0Z-XZZY1Y.smt2"
properties:
  - property_file: ../satisfiable.prp
