; Summing the differences between readings gives back the readings.
(set-info :status unsat)
(define-register-transducer Deltas ((last Int)) (c Int) Int :init q :final (q)
  :moves ((q true ((- c last)) ((last c)) q)))
(define-register-transducer Sums ((total Int)) (c Int) Int :init q :final (q)
  :moves ((q true ((+ total c)) ((total (+ total c))) q)))
(declare-const readings (Seq Int))
(assert (distinct (Sums 0 (Deltas 0 readings)) readings))
(check-sat)
