# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/1YXX01X-Y1XX01010Y0101.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
