; Rounding the number of chunks up leaves room for the whole buffer.
(set-info :status unsat)
(declare-const buffer String)
(declare-const size Int)
(assert (< 0 size))
(assert (< (* size (div (+ (str.len buffer) (- size 1)) size)) (str.len buffer)))
(check-sat)
