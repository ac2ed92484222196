; A row of processes, of any length, passes a token (T) to and fro. Do two ever hold one?
(set-logic HORN)
(declare-fun Reachable (String) Bool)
(assert (forall ((s String))
  (=> (str.in_re s (re.++ (str.to_re "T") (re.* (str.to_re "n")))) (Reachable s))))
(assert (forall ((l String) (r String))
  (=> (Reachable (str.++ l "Tn" r)) (Reachable (str.++ l "nT" r)))))
(assert (forall ((l String) (r String))
  (=> (Reachable (str.++ l "nT" r)) (Reachable (str.++ l "Tn" r)))))
(assert (forall ((l String) (m String) (r String))
  (=> (Reachable (str.++ l "T" m "T" r)) false)))
(check-sat) ; sat
(get-model)
