; Decoding the ampersand first decodes some text twice.
(set-info :status sat)
(define-fun encode ((s String)) String (str.replace_all (str.replace_all s "&" "&amp;") "<" "&lt;"))
(define-fun decode ((s String)) String (str.replace_all (str.replace_all s "&amp;" "&") "&lt;" "<"))
(declare-const text String)
(assert (not (= (decode (encode text)) text)))
(check-sat)
