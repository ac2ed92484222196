# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/ZXY00YX-01XY0ZZ1Z111Z0.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
