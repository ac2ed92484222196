# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/everyday/clamped-three-way-split.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: false
