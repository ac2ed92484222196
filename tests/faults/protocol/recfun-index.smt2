(define-funs-rec ((f ((n Int)) Int)) ((ite (<= n 0) 0 (+ 1 ((_ f 0) (- n 1))))))
(assert (= ((_ f 0) 2) 2))
(check-sat)
