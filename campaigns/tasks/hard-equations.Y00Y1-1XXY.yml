# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/Y00Y1-1XXY.smt2"
properties:
  - property_file: ../satisfiable.prp
