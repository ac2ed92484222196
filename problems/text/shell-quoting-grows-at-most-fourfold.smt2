; A buffer of four times the length, and two more, holds any quoted argument.
(set-info :status unsat)
(declare-const argument String)
(define-fun quoted () String (str.++ "'" (str.replace_all argument "'" "'\u{5c}''") "'"))
(assert (> (str.len quoted) (+ (* 4 (str.len argument)) 2)))
(check-sat)
