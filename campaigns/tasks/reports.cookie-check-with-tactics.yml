# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/reports/cookie-check-with-tactics.smt2"
properties:
  - property_file: ../satisfiable.prp
