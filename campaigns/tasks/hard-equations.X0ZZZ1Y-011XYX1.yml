# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/X0ZZZ1Y-011XYX1.smt2"
properties:
  - property_file: ../satisfiable.prp
