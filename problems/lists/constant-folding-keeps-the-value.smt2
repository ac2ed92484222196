; Folding constants in an expression keeps its value.
; Breaks: (num (+ (value a) (value b)))  becomes  (num (- (value a) (value b)))
(set-info :status unsat)
(declare-datatype Expr ((num (value Int)) (var (name String)) (plus (lhs Expr) (rhs Expr)) (minus (arg Expr))))
(declare-fun env (String) Int)
(define-fun-rec eval ((e Expr)) Int
  (match e (((num n) n) ((var x) (env x)) ((plus a b) (+ (eval a) (eval b))) ((minus a) (- (eval a))))))
(define-fun add ((a Expr) (b Expr)) Expr
  (ite (and ((_ is num) a) ((_ is num) b)) (num (+ (value a) (value b))) (plus a b)))
(define-fun-rec fold ((e Expr)) Expr
  (match e (((plus a b) (add (fold a) (fold b))) ((minus a) (minus (fold a))) (other other))))
(declare-const e Expr)
(assert (distinct (eval (fold e)) (eval e)))
(check-sat)
