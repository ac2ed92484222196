# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/X01Y11-ZZ0XXY.smt2"
properties:
  - property_file: ../satisfiable.prp
