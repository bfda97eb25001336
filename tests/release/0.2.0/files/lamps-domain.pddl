; Rooms with lamps. It uses negation, disjunction, equality, quantifiers and a conditional effect.
(define (domain lamps)
  (:requirements :adl :action-costs)
  (:types room lamp)
  (:predicates (at ?room - room) (door ?from ?to - room) (in ?lamp - lamp ?room - room) (on ?lamp - lamp))
  (:functions (total-cost) - number)

  (:action walk
    :parameters (?from ?to - room)
    :precondition (and (at ?from) (not (= ?from ?to))
                       (or (door ?from ?to) (door ?to ?from))
                       (exists (?lamp - lamp) (and (in ?lamp ?from) (on ?lamp))))
    :effect (and (not (at ?from)) (at ?to) (increase (total-cost) 3)))

  (:action toggle
    :parameters (?lamp - lamp ?room - room)
    :precondition (and (at ?room) (in ?lamp ?room))
    :effect (and (when (on ?lamp) (not (on ?lamp)))
                 (when (not (on ?lamp)) (on ?lamp))
                 (increase (total-cost) 1))))
