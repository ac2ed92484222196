(declare-sort U 0) (declare-fun rmode_2_U (RoundingMode) U)
(check-sat)
