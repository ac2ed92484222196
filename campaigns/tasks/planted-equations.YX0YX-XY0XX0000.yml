# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/YX0YX-XY0XX0000.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
