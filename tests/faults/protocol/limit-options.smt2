(set-option :TIMEOUT 500)
(set-option :SOFT_TIMEOUT 500)
(set-option :rlimit 1000)
(get-info :rlimit)
