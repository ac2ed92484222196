# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/XYXYXZYZ-Y0ZYX00000Z0XY.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
