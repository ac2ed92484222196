; The leading small elements of a sorted list are sorted.
; Breaks: (seq.++ (seq.at v 0) (leading p (rest v)))  becomes  (seq.++ (leading p (rest v)) (seq.at v 0))
(set-info :status unsat)
(define-fun nil () (Seq Int) (as seq.empty (Seq Int)))
(define-fun rest ((v (Seq Int))) (Seq Int) (seq.extract v 1 (- (seq.len v) 1)))
(define-fun-rec sorted ((v (Seq Int))) Bool
  (or (< (seq.len v) 2) (and (<= (seq.nth v 0) (seq.nth v 1)) (sorted (rest v)))))
(define-fun-rec leading ((p Int) (v (Seq Int))) (Seq Int)
  (ite (and (distinct v nil) (< (seq.nth v 0) p)) (seq.++ (seq.at v 0) (leading p (rest v))) nil))
(declare-const p Int)
(declare-const times (Seq Int))
(assert (sorted times))
(assert (not (sorted (leading p times))))
(check-sat)
