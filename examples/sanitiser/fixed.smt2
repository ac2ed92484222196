(define-fun escape ((s String)) String
  (let ((s (str.replace_all s "&" "&amp;")))
    (let ((s (str.replace_all s "<" "&lt;")))
      (str.replace_all s "'" "&#39;"))))
(define-fun unescape ((s String)) String
  (let ((s (str.replace_all s "&#39;" "'")))
    (let ((s (str.replace_all s "&lt;" "<")))
      (str.replace_all s "&amp;" "&"))))

(declare-const input String)
(push)
(assert (distinct (unescape (escape input)) input))
(check-sat) ; unsat
(pop)

(define-automaton OneValue () (c Unicode)
  :init before :final (after)
  :moves ((before (= c "'") inside)
          (inside (distinct c "'" "<") inside)
          (inside (= c "'") after)))
(assert (not (OneValue (str.++ "'" (escape input) "'"))))
(check-sat) ; unsat
