; Clearing the lowest set bit removes just that bit.
(set-info :status unsat)
(declare-const data (Seq (_ BitVec 8)))
(define-const x (_ BitVec 8) (seq.nth data 0))
(define-const y (_ BitVec 8) (seq.nth data 1))
(assert (distinct (bvand x (bvsub x #x01)) (bvxor x (bvand x (bvneg x)))))
(check-sat)
