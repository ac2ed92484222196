# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/ZXZYXYYX-0111XYXZY0X1.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
