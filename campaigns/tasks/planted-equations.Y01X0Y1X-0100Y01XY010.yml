# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/Y01X0Y1X-0100Y01XY010.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
