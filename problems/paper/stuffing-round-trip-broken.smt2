; Stuffing that does not escape the escape.
(set-logic ALL)
(set-info :status sat)
(define-transducer Stuff ((end Int) (escape Int)) (c Int) Int
  :init q :final ((q (end)))
  :moves ((q (= c end) (escape c) q)
          (q (distinct c end) (c) q)))
(define-transducer Unstuff ((end Int) (escape Int)) (c Int) Int
  :init plain :final (done)
  :moves ((plain (= c end) () done)
          (plain (= c escape) () escaped)
          (plain (and (distinct c end) (distinct c escape)) (c) plain)
          (escaped true (c) plain)))
(declare-const end Int)
(declare-const escape Int)
(declare-const data (Seq Int))
(assert (distinct end escape))
(assert (distinct (Unstuff end escape (Stuff end escape data)) data))
(check-sat)
