# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/essentials/recursive-sum-of-two-parts.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: false
