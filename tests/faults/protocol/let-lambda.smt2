(declare-const a (Seq Int))
(assert (let ((f (lambda ((x Int)) (+ x 1)))) (distinct (seq.len (seq.map f a)) (seq.len a))))
(check-sat)
