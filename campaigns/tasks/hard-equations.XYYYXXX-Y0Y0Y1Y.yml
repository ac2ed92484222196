# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/XYYYXXX-Y0Y0Y1Y.smt2"
properties:
  - property_file: ../satisfiable.prp
