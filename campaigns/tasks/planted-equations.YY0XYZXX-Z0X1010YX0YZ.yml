# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/YY0XYZXX-Z0X1010YX0YZ.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
