# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/hard-equations/YX0X-X11Y0Y.smt2"
properties:
  - property_file: ../satisfiable.prp
