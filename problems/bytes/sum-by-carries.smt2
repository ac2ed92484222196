; A sum is the differing bits and twice the common ones.
(set-info :status unsat)
(declare-const data (Seq (_ BitVec 8)))
(define-const x (_ BitVec 8) (seq.nth data 0))
(define-const y (_ BitVec 8) (seq.nth data 1))
(assert (distinct (bvadd x y) (bvadd (bvxor x y) (bvshl (bvand x y) #x01))))
(check-sat)
