(assert (forall ((x Int) (y Int) (z Int)) (=> (<= x y) (=> (<= 0 z) (<= (* x z) (* y z))))))
(declare-const a Int) (assert (= a 3))
(check-sat)
(get-info :reason-unknown)
