; Setting some flags of a byte again changes nothing.
(set-info :status unsat)
(declare-const data (Seq (_ BitVec 8)))
(define-const x (_ BitVec 8) (seq.nth data 0))
(define-const y (_ BitVec 8) (seq.nth data 1))
(assert (distinct (bvor x (bvand x y)) x))
(check-sat)
