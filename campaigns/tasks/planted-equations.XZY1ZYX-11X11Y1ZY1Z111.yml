# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/XZY1ZYX-11X11Y1ZY1Z111.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
