; Shifting up and back keeps the low bits.
(set-info :status unsat)
(declare-const data (Seq (_ BitVec 8)))
(define-const x (_ BitVec 8) (seq.nth data 0))
(define-const y (_ BitVec 8) (seq.nth data 1))
(assert (distinct (bvlshr (bvshl (bvxor x y) #x03) #x03) (bvand (bvxor y x) #x1f)))
(check-sat)
