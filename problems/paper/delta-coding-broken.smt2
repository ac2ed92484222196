; Delta coding whose decoder remembers the last difference in place of the total.
; The twin of text/delta-coding-round-trip.smt2.
(set-logic ALL)
(set-info :status sat)
(define-register-transducer Deltas ((last Int)) (c Int) Int :init q :final (q)
  :moves ((q true ((- c last)) ((last c)) q)))
(define-register-transducer Sums ((total Int)) (c Int) Int :init q :final (q)
  :moves ((q true ((+ total c)) ((total c)) q)))
(declare-const readings (Seq Int))
(assert (distinct (Sums 0 (Deltas 0 readings)) readings))
(check-sat)
