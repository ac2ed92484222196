# Written by define_tasks.py.
format_version: "2.0"
input_files: "../../problems/planted-equations/YY0XX-1X11110X11Y.smt2"
properties:
  - property_file: ../satisfiable.prp
    expected_verdict: true
