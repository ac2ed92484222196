# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/0X11X-XYY1.smt2"
properties:
  - property_file: ../satisfiable.prp
