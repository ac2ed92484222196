; Two maps are one.
(set-logic ALL)
(set-info :status unsat)
(declare-const x (Seq Int))
(declare-const y (Seq Int))
(declare-fun f (Int) Int)
(assert (distinct (seq.map f (seq.map f x))
                  (seq.map (lambda ((e Int)) (f (f e))) x)))
(check-sat)
