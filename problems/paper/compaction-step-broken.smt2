; Compaction in place that writes at the read index.
; The twin of loops/in-place-compaction-step.smt2.
(set-logic ALL)
(set-info :status sat)
(define-fun live ((s (Seq Int))) (Seq Int) (seq.filter (lambda ((x Int)) (distinct x 0)) s))
(define-fun take ((n Int) (s (Seq Int))) (Seq Int) (seq.extract s 0 n))
(define-fun drop ((n Int) (s (Seq Int))) (Seq Int) (seq.extract s n (- (seq.len s) n)))
(define-fun compacted ((old (Seq Int)) (now (Seq Int)) (r Int) (w Int)) Bool
  (and (= (seq.len now) (seq.len old))
       (<= 0 w r (seq.len old))
       (= (take w now) (live (take r old)))
       (= (drop r now) (drop r old))))
(define-fun put ((s (Seq Int)) (i Int) (x Int)) (Seq Int) (seq.update s i (seq.unit x)))
(declare-const input (Seq Int))
(declare-const a (Seq Int))
(declare-const reader Int)
(declare-const writer Int)
(assert (compacted input a reader writer))
(assert (< reader (seq.len a)))
(assert
  (not (ite (= (seq.nth a reader) 0)
            (compacted input a (+ reader 1) writer)
            (compacted input (put a reader (seq.nth a reader)) (+ reader 1) (+ writer 1)))))
(check-sat)
