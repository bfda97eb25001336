; A courier has to reach the village. The pass is short and icy: the van may slide into the ditch for good.
; Chains make ice safe, and the garage may have some. The valley road is long, and a queue often blocks it.
; The cheapest plan hopes for luck on the pass. The best policy asks at the garage first.
(define (domain courier)
  (:requirements :typing :negative-preconditions :conditional-effects :probabilistic-effects :action-costs)
  (:types place)
  (:predicates (at ?p - place) (road ?from ?to - place) (icy ?from ?to - place) (busy ?from ?to - place)
               (garage ?p - place) (asked) (chains))
  (:functions (total-cost) (minutes ?from ?to - place))

  (:action drive
    :parameters (?from ?to - place)
    :precondition (and (at ?from) (road ?from ?to))
    :effect (and (increase (total-cost) (minutes ?from ?to)) (not (at ?from)) (at ?to)))

  (:action drive-on-ice
    :parameters (?from ?to - place)
    :precondition (and (at ?from) (icy ?from ?to))
    :effect (and (increase (total-cost) (minutes ?from ?to))
                 (not (at ?from))
                 (when (chains) (at ?to))
                 (when (not (chains)) (probabilistic 0.9 (at ?to)))))

  (:action join-queue
    :parameters (?from ?to - place)
    :precondition (and (at ?from) (busy ?from ?to))
    :effect (and (increase (total-cost) (minutes ?from ?to))
                 (probabilistic 2/5 (and (not (at ?from)) (at ?to)))))

  (:action ask-for-chains
    :parameters (?p - place)
    :precondition (and (at ?p) (garage ?p) (not (asked)))
    :effect (and (increase (total-cost) 5) (asked) (probabilistic 0.7 (chains)))))

(define (problem to-the-village)
  (:domain courier)
  (:objects depot junction pass valley village - place)
  (:init (at depot) (garage junction)
         (road depot junction) (= (minutes depot junction) 10)
         (icy junction pass) (= (minutes junction pass) 15)
         (icy pass village) (= (minutes pass village) 10)
         (road junction valley) (= (minutes junction valley) 30)
         (busy valley village) (= (minutes valley village) 20))
  (:goal (at village))
  (:metric minimize (total-cost)))
