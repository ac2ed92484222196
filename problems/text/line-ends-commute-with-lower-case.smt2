; Normalising line ends and folding case can go in either order.
(set-info :status unsat)
(define-fun unix ((s String)) String (str.replace_all (str.replace_all s "\u{d}\u{a}" "\u{a}") "\u{d}" "\u{a}"))
(declare-const text String)
(declare-const i Int)
(assert (not (= (str.at (unix (str.to_lower text)) i) (str.at (str.to_lower (unix text)) i))))
(check-sat)
