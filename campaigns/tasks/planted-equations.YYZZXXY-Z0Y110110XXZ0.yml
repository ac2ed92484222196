# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/YYZZXXY-Z0Y110110XXZ0.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
