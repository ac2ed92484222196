# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/XX00YY-01010X00Y01X.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
