# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/everyday/string-tags-in-and-out.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
