; Writing two digits of cents after the euros multiplies them by a hundred.
(set-info :status unsat)
(declare-const euros String)
(declare-const cents String)
(assert (str.in_re euros (re.+ (re.range "0" "9"))))
(assert (str.in_re cents ((_ re.^ 2) (re.range "0" "9"))))
(assert (distinct (div (str.to_int (str.++ euros cents)) 100) (str.to_int euros)))
(check-sat)
