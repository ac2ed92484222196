# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/XXY1X-0XY1YYY.smt2"
properties:
  - property_file: ../satisfiable.prp
