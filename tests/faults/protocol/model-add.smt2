(declare-fun s () String) (assert (= (str.len s) 1))
(model-add s () String "a")
(check-sat)
