# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/quantified/ip-3-in-2.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: false
