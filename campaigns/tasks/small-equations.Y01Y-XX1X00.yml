# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/Y01Y-XX1X00.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
