; QuickSort that drops the other copies of the pivot. It still keeps the set of elements, which is all
; that the paper asks.
(set-logic ALL)
(set-info :status sat)
(define-fun hd ((s (Seq Int))) Int (seq.nth s 0))
(define-fun tl ((s (Seq Int))) (Seq Int) (seq.extract s 1 (- (seq.len s) 1)))
(define-fun-rec occurrences ((x Int) (s (Seq Int))) Int
  (ite (= (seq.len s) 0) 0 (+ (ite (= (hd s) x) 1 0) (occurrences x (tl s)))))
(define-fun-rec quicksort ((s (Seq Int))) (Seq Int)
  (ite (= (seq.len s) 0)
       s
       (seq.++ (quicksort (seq.filter (lambda ((x Int)) (< x (hd s))) (tl s)))
               (seq.unit (hd s))
               (quicksort (seq.filter (lambda ((x Int)) (> x (hd s))) (tl s))))))
(declare-const xs (Seq Int))
(declare-const v Int)
(assert (distinct (occurrences v (quicksort xs)) (occurrences v xs)))
(check-sat)
