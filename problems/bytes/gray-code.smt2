; Gray coding commutes with xor.
(set-info :status unsat)
(declare-const data (Seq (_ BitVec 8)))
(define-const x (_ BitVec 8) (seq.nth data 0))
(define-const y (_ BitVec 8) (seq.nth data 1))
(assert (distinct (bvxor (bvxor x y) (bvlshr (bvxor x y) #x01)) (bvxor x (bvlshr x #x01) y (bvlshr y #x01))))
(check-sat)
