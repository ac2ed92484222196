(declare-const x (_ BitVec 8))
(assert (bvuaddo x x))
(check-sat)
