; Squaring does not keep the order of any two numbers.
(set-info :status sat)
(declare-const x Int)
(declare-const y Int)
(assert (< x y))
(assert (> (* x x) (+ (* y y) 20)))
(check-sat)
