(define-transducer Escape () (c Unicode) Unicode :init q :final (q)
  :moves ((q (= c "%") ("%" "%") q) (q (= c ";") ("%" "s") q) (q (distinct c "%" ";") (c) q)))
(define-transducer Unescape () (c Unicode) Unicode :init plain :final (plain (marked ("%")))
  :moves ((plain (= c "%") () marked) (plain (distinct c "%") (c) plain)
          (marked (= c "s") (";") plain) (marked (distinct c "s") (c) plain)))
(declare-const s String)
(declare-const t String)
(push) (assert (distinct (Unescape (Escape s)) s)) (check-sat) (pop) ; unsat
(push) (assert (distinct (Escape (Unescape s)) s)) (check-sat) (pop) ; sat
(declare-const input String)
(declare-const before String)
(declare-const after String)
(assert (= (str.replace input "<" "&lt;") (str.++ before "<script" after)))
(check-sat) ; sat
(declare-const digits String)
(assert (str.in_re digits (re.+ (str.to_re "27"))))
(assert (>= (str.len digits) 10))
(assert (< (str.to_int digits) (* 10 (str.len digits))))
(check-sat) ; unsat
