# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YXYX00X-0Y10YYY.smt2"
properties:
  - property_file: ../satisfiable.prp
