# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/1YYXX-XX0XX0XYX0XX1.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
