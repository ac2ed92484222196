(get-info :error-behavior)
(assert nothing)
(check-sat)
