# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/X01X1YX-Y01X1Y000000.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
