# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/X0X001YY-Y010X0X010101.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
