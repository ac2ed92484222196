# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/X01XYXXX-Y1YY0YX1X1XY1Y.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
