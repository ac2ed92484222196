# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/Y11X0-XYXYY.smt2"
properties:
  - property_file: ../satisfiable.prp
