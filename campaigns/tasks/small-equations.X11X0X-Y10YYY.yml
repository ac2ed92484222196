# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/X11X0X-Y10YYY.smt2"
properties:
  - property_file: ../satisfiable.prp
