# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/YYXY11-X0001X.smt2"
properties:
  - property_file: ../satisfiable.prp
