; The order of filters does not matter.
(set-logic ALL)
(set-info :status unsat)
(declare-const x (Seq Int))
(declare-const y (Seq Int))
(declare-fun p (Int) Bool)
(assert (distinct (seq.filter p (seq.filter (lambda ((e Int)) (> e 0)) x))
                  (seq.filter (lambda ((e Int)) (> e 0)) (seq.filter p x))))
(check-sat)
