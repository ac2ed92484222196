; Two ways to merge bytes under a mask agree.
(set-info :status unsat)
(declare-const data (Seq (_ BitVec 8)))
(define-const x (_ BitVec 8) (seq.nth data 0))
(define-const y (_ BitVec 8) (seq.nth data 1))
(assert (distinct (bvor (bvand x #x3c) (bvand y #xc3)) (bvxor y (bvand (bvxor x y) #x3c))))
(check-sat)
