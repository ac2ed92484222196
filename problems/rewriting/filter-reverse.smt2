; A filter commutes with reversal.
(set-logic ALL)
(set-info :status unsat)
(declare-const x (Seq Int))
(declare-const y (Seq Int))
(declare-fun p (Int) Bool)
(assert (distinct (seq.rev (seq.filter p (seq.rev x)))
                  (seq.filter p x)))
(check-sat)
