; A maximum that is kept in an accumulator bounds every element.
; Breaks: (ite (> (seq.nth v 0) best)  becomes  (ite (< (seq.nth v 0) best)
(set-info :status unsat)
(define-fun nil () (Seq Int) (as seq.empty (Seq Int)))
(define-fun rest ((v (Seq Int))) (Seq Int) (seq.extract v 1 (- (seq.len v) 1)))
(define-fun-rec peak ((v (Seq Int)) (best Int)) Int
  (ite (= v nil) best (peak (rest v) (ite (> (seq.nth v 0) best) (seq.nth v 0) best))))
(declare-const prices (Seq Int))
(declare-const price Int)
(assert (seq.contains prices (seq.unit price)))
(assert (> price (peak prices 0)))
(check-sat)
