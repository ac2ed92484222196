# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/YXX10X-1110YY.smt2"
properties:
  - property_file: ../satisfiable.prp
