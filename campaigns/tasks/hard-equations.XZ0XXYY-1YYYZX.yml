# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/XZ0XXYY-1YYYZX.smt2"
properties:
  - property_file: ../satisfiable.prp
