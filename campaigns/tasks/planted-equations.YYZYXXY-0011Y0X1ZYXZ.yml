# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/YYZYXXY-0011Y0X1ZYXZ.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
