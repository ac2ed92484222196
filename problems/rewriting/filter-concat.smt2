; A filter works part by part.
(set-logic ALL)
(set-info :status unsat)
(declare-const x (Seq Int))
(declare-const y (Seq Int))
(declare-fun p (Int) Bool)
(assert (distinct (seq.filter p (seq.++ x y x))
                  (seq.++ (seq.filter p x) (seq.filter p y) (seq.filter p x))))
(check-sat)
