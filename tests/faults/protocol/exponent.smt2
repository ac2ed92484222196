(assert (= 8 (** 2 3)))
(check-sat)
