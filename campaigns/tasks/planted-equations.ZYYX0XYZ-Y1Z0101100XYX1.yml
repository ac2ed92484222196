# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/ZYYX0XYZ-Y1Z0101100XYX1.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
