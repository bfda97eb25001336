; Compiled by planc together with its problem file. Compile again for another problem.
(define (domain courier)
  (:requirements :strips :typing :negative-preconditions :conditional-effects :action-costs)
  (:types
    place - object
  )
  (:predicates
    (at ?p - place)
    (road ?from - place ?to - place)
    (icy ?from - place ?to - place)
    (busy ?from - place ?to - place)
    (garage ?p - place)
    (asked)
    (chains)
  )
  (:functions
    (total-cost) - number
    (minutes ?from - place ?to - place) - number
    (cost-of-join-queue ?from - place ?to - place) - number
  )

  ; drive, which is certain
  (:action drive
    :parameters (?from - place ?to - place)
    :precondition (and
      (at ?from)
      (road ?from ?to)
    )
    :effect (and
      (not (at ?from))
      (at ?to)
      (increase (total-cost) (minutes ?from ?to))
    )
  )

  ; drive-on-ice, with an outcome that has chance 9/10
  (:action drive-on-ice-1
    :parameters (?from - place ?to - place)
    :precondition (and
      (at ?from)
      (icy ?from ?to)
    )
    :effect (and
      (not (at ?from))
      (when (chains) (at ?to))
      (when (not (chains)) (at ?to))
      (increase (total-cost) (minutes ?from ?to))
    )
  )

  ; drive-on-ice, with an outcome that has chance 1/10
  (:action drive-on-ice-2
    :parameters (?from - place ?to - place)
    :precondition (and
      (at ?from)
      (icy ?from ?to)
    )
    :effect (and
      (not (at ?from))
      (when (chains) (at ?to))
      (increase (total-cost) (minutes ?from ?to))
    )
  )

  ; join-queue, with an outcome that has chance 2/5; a try changes nothing with chance 3/5, so 5/2 tries are paid for
  (:action join-queue
    :parameters (?from - place ?to - place)
    :precondition (and
      (at ?from)
      (busy ?from ?to)
    )
    :effect (and
      (not (at ?from))
      (at ?to)
      (increase (total-cost) (cost-of-join-queue ?from ?to))
    )
  )

  ; ask-for-chains, with an outcome that has chance 7/10
  (:action ask-for-chains-1
    :parameters (?p - place)
    :precondition (and
      (at ?p)
      (garage ?p)
      (not (asked))
    )
    :effect (and
      (asked)
      (chains)
      (increase (total-cost) 10)
    )
  )
)
