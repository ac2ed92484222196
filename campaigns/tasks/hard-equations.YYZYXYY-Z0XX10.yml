# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YYZYXYY-Z0XX10.smt2"
properties:
  - property_file: ../satisfiable.prp
