; A byte is its two halves.
(set-info :status unsat)
(declare-const data (Seq (_ BitVec 8)))
(define-const x (_ BitVec 8) (seq.nth data 0))
(define-const y (_ BitVec 8) (seq.nth data 1))
(assert (distinct (bvor (bvand x #xf0) (bvand x #x0f)) x))
(check-sat)
