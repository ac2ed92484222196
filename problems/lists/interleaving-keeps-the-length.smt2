; Interleaving two lists loses no element.
; Breaks: (= a nil) b  becomes  (= a nil) nil
(set-info :status unsat)
(define-fun nil () (Seq Int) (as seq.empty (Seq Int)))
(define-fun rest ((v (Seq Int))) (Seq Int) (seq.extract v 1 (- (seq.len v) 1)))
(define-fun-rec weave ((a (Seq Int)) (b (Seq Int))) (Seq Int)
  (ite (= a nil) b (seq.++ (seq.unit (seq.nth a 0)) (weave b (rest a)))))
(assert (not (forall ((a (Seq Int)) (b (Seq Int)))
  (= (seq.len (weave a b)) (+ (seq.len a) (seq.len b))))))
(check-sat)
