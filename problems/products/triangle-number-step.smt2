; The closed form for the sum of the first numbers survives one more.
(set-info :status unsat)
(declare-const i Int)
(declare-const sum Int)
(assert (= (* 2 sum) (* i (+ i 1))))
(assert (distinct (* 2 (+ sum i 1)) (* (+ i 1) (+ i 2))))
(check-sat)
