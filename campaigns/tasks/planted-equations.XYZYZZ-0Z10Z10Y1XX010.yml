# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/XYZYZZ-0Z10Z10Y1XX010.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
