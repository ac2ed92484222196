; CSV quoting that doubles a quote only at the start of the field.
; The twin of text/csv-quoting-round-trip.smt2.
(set-logic ALL)
(set-info :status sat)
(define-transducer Quote () (c Unicode) Unicode :init start
  :final ((start ("""" """")) (inside ("""")))
  :moves ((start (= c """") ("""" c c) inside) (start (distinct c """") ("""" c) inside)
          (inside (= c """") (c) inside) (inside (distinct c """") (c) inside)))
(define-transducer Unquote () (c Unicode) Unicode :init start :final (closed)
  :moves ((start (= c """") () inside) (inside (distinct c """") (c) inside)
          (inside (= c """") () closed) (closed (= c """") (c) inside)))
(declare-const field String)
(assert (distinct (Unquote (Quote field)) field))
(check-sat)
