# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/XY1YX-1010YX1010.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
