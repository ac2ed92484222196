# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/XX0YYY-101XYXX.smt2"
properties:
  - property_file: ../satisfiable.prp
