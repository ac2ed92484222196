; After a user is removed, the list does not hold them.
; Breaks: u) (without u (rest v))  becomes  u) (rest v)
(set-info :status unsat)
(declare-sort User 0)
(define-fun rest ((v (Seq User))) (Seq User) (seq.extract v 1 (seq.len v)))
(define-fun-rec without ((u User) (v (Seq User))) (Seq User)
  (ite (= (seq.len v) 0) v
    (ite (= (seq.nth v 0) u) (without u (rest v)) (seq.++ (seq.at v 0) (without u (rest v))))))
(declare-const members (Seq User))
(declare-const banned User)
(assert (seq.contains (without banned members) (seq.unit banned)))
(check-sat)
