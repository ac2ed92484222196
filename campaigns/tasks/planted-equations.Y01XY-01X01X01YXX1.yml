# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/Y01XY-01X01X01YXX1.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
