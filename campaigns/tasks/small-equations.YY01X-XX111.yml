# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/YY01X-XX111.smt2"
properties:
  - property_file: ../satisfiable.prp
