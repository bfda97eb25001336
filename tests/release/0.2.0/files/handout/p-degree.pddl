; degree.csv, compiled by planc: 7 of 8 courses are left after pruning; a cost of 100000 is one credit.
(define (problem degree-courses)
  (:domain degree)
  (:init
    (current stage_1)
    (chosen group-options n_0)
    (= (total-cost) 0))
  (:goal (and
    (current graduation)
    (passed safety)
    (passed harbours)
    (chosen group-options n_2)
  ))
  (:metric minimize (total-cost)))
