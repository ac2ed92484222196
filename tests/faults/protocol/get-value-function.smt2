(declare-fun f (Int) Int) (assert (> (f 0) (f 1)))
(check-sat)
(get-value (f))
