; A laboratory needs a dye. Each reaction works or leaves things as they were, and costs hours either way.
; So the expected-cost plan is the optimal policy, and Fast Downward alone proves its value.
; Nothing that the dye needs is made from soap, so the compiler leaves that reaction out.
(define (domain laboratory)
  (:requirements :typing :negative-preconditions :conditional-effects :probabilistic-effects :action-costs)
  (:types substance)
  (:predicates (have ?s - substance) (reacts ?one ?other ?product - substance) (catalyst) (soap))
  (:functions (total-cost) (hours ?product - substance))

  (:action react
    :parameters (?one ?other ?product - substance)
    :precondition (and (have ?one) (have ?other) (reacts ?one ?other ?product))
    :effect (and (increase (total-cost) (hours ?product))
                 (when (catalyst) (probabilistic 0.8 (have ?product)))
                 (when (not (catalyst)) (probabilistic 0.4 (have ?product)))))

  (:action prepare-catalyst
    :effect (and (increase (total-cost) 3) (probabilistic 1/2 (catalyst))))

  (:action boil-soap
    :effect (and (increase (total-cost) 1) (probabilistic 0.9 (soap)))))

(define (problem blue-dye)
  (:domain laboratory)
  (:objects acid base salt extract pigment dye - substance)
  (:init (have acid) (have base) (have extract)
         (reacts acid base salt) (= (hours salt) 1)
         (reacts salt extract pigment) (= (hours pigment) 4)
         (reacts pigment base dye) (= (hours dye) 2))
  (:goal (have dye))
  (:metric minimize (total-cost)))
