# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/XXZXYZ0-Y1YXZ01YY0Y10Y.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
