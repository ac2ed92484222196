; The usual pattern for an octet holds just the numerals from 0 to 255.
(set-info :status unsat)
(define-const d RegLan (re.range "0" "9"))
(define-const octet RegLan (re.union d (re.++ (re.range "1" "9") d) (re.++ (str.to_re "1") d d)
  (re.++ (str.to_re "2") (re.range "0" "4") d) (re.++ (str.to_re "25") (re.range "0" "5"))))
(declare-const n Int)
(assert (xor (str.in_re (str.from_int n) octet) (<= 0 n 255)))
(check-sat)
