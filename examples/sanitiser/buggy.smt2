(define-fun escape ((s String)) String
  (let ((s (str.replace_all s "&" "&amp;")))
    (str.replace_all s "<" "&lt;")))
(define-fun unescape ((s String)) String
  (let ((s (str.replace_all s "&amp;" "&")))
    (str.replace_all s "&lt;" "<")))

(declare-const input String)
(assert (distinct (unescape (escape input)) input))
(check-sat) ; sat
