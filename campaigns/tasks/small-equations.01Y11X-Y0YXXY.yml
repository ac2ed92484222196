# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/small-equations/01Y11X-Y0YXXY.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
