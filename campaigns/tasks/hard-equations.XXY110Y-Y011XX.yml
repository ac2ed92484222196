# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/XXY110Y-Y011XX.smt2"
properties:
  - property_file: ../satisfiable.prp
