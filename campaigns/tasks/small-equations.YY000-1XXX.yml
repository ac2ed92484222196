# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/YY000-1XXX.smt2"
properties:
  - property_file: ../satisfiable.prp
