; Reversal turns a concatenation round.
(set-logic ALL)
(set-info :status unsat)
(declare-const x (Seq Int))
(declare-const y (Seq Int))
(declare-const a Int)
(assert (distinct (seq.rev (seq.++ x (seq.unit a) y))
                  (seq.++ (seq.rev y) (seq.unit a) (seq.rev x))))
(check-sat)
