; Compiled by planc from the probabilistic task courier.pddl.
; Each outcome is an action, whose cost includes the tries that change nothing.
; No policy reaches the goal at a lower expected cost than an optimal plan.
; Left out, since they cannot help to reach the goal: 1 outcome(s).
; Costs are scaled to whole numbers: multiply by 1/2 for the original ones.
(define (problem to-the-village)
  (:domain courier)
  (:objects
    depot junction pass valley village - place
  )
  (:init
    (at depot)
    (garage junction)
    (road depot junction)
    (icy junction pass)
    (icy pass village)
    (road junction valley)
    (busy valley village)
    (= (minutes depot junction) 20)
    (= (minutes junction pass) 30)
    (= (minutes pass village) 20)
    (= (minutes junction valley) 60)
    (= (minutes valley village) 40)
    (= (cost-of-join-queue depot junction) 50)
    (= (cost-of-join-queue junction pass) 75)
    (= (cost-of-join-queue junction valley) 150)
    (= (cost-of-join-queue pass village) 50)
    (= (cost-of-join-queue valley village) 100)
    (= (total-cost) 0)
  )
  (:goal (and
    (at village)
  ))
  (:metric minimize (total-cost))
)
