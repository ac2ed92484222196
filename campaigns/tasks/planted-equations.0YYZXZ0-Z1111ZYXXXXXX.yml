# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/0YYZXZ0-Z1111ZYXXXXXX.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
