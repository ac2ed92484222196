(define-sort List () (Seq Int))
(define-fun empty ((l List)) Bool (= (seq.len l) 0))
(define-fun head ((l List)) Int (seq.nth l 0))
(define-fun tail ((l List)) List (seq.extract l 1 (- (seq.len l) 1)))
(define-fun cons ((e Int) (l List)) List (seq.++ (seq.unit e) l))

(define-fun-rec insert ((e Int) (l List)) List
  (ite (or (empty l) (< e (head l))) (cons e l)
    (ite (> e (head l)) (cons (head l) (insert e (tail l)))
      (cons e l))))
(define-fun-rec sort ((l List)) List
  (ite (empty l) l (insert (head l) (sort (tail l)))))

(define-fun-rec sorted ((l List)) Bool
  (or (< (seq.len l) 2) (and (<= (head l) (head (tail l))) (sorted (tail l)))))
(define-fun-rec count ((k Int) (l List)) Int
  (ite (empty l) 0 (+ (ite (= (head l) k) 1 0) (count k (tail l)))))

(declare-const x List)
(declare-const k Int)
(push)
(assert (not (sorted (sort x))))
(check-sat) ; unsat
(pop)
(assert (distinct (count k (sort x)) (count k x)))
(check-sat) ; unsat
