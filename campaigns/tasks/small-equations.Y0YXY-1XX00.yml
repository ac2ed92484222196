# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/Y0YXY-1XX00.smt2"
properties:
  - property_file: ../satisfiable.prp
