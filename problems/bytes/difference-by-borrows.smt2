; A difference is the differing bits less twice the borrows.
(set-info :status unsat)
(declare-const data (Seq (_ BitVec 8)))
(define-const x (_ BitVec 8) (seq.nth data 0))
(define-const y (_ BitVec 8) (seq.nth data 1))
(assert (distinct (bvsub x y) (bvsub (bvxor x y) (bvshl (bvand (bvnot x) y) #x01))))
(check-sat)
