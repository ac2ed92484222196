; Reading a quoted CSV field gives back the text that was quoted.
(set-info :status unsat)
(define-transducer Quote () (c Unicode) Unicode :init start
  :final ((start ("""" """")) (inside ("""")))
  :moves ((start (= c """") ("""" c c) inside) (start (distinct c """") ("""" c) inside)
          (inside (= c """") (c c) inside) (inside (distinct c """") (c) inside)))
(define-transducer Unquote () (c Unicode) Unicode :init start :final (closed)
  :moves ((start (= c """") () inside) (inside (distinct c """") (c) inside)
          (inside (= c """") () closed) (closed (= c """") (c) inside)))
(declare-const field String)
(assert (distinct (Unquote (Quote field)) field))
(check-sat)
