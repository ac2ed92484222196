# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/1YX0X-X0Y11.smt2"
properties:
  - property_file: ../satisfiable.prp
