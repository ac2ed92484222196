; The complement of an intersection of flags is the union of the complements.
(set-info :status unsat)
(declare-const data (Seq (_ BitVec 8)))
(define-const x (_ BitVec 8) (seq.nth data 0))
(define-const y (_ BitVec 8) (seq.nth data 1))
(assert (distinct (bvnot (bvand x y)) (bvor (bvnot x) (bvnot y))))
(check-sat)
