; Academic Advising as a classical task, compiled by planc (ordered encoding).
;
; One action takes a course until it is passed, and costs what that is expected to cost.
; Prerequisites are not enforced: each passed one raises the chance to pass, and so lowers the cost.
; An offer is the price of one course with a given number of passed prerequisites.
; A cursor visits each course once, prerequisites first, and takes it or skips it.
(define (domain advising-ordered)
  (:requirements :strips :typing :action-costs)
  (:types course offer check - object)

  (:predicates
    (passed ?c - course)
    (current ?c - course)                      ; the cursor
    (next ?c ?next - course)                   ; its way, which ends at graduation
    (optional ?c - course)
    (offer-for ?o - offer ?c - course)

    ; Courses with up to 4 prerequisites: one action for each set of passed ones.
    (prerequisite ?p ?c - course)
    (before ?p ?q - course)                    ; lists a set in one order only
    (assumes-0 ?o - offer)
    (assumes-1 ?o - offer)
    (assumes-2 ?o - offer)
    (assumes-3 ?o - offer)
    (assumes-4 ?o - offer)

    ; Courses with more: the passed ones are counted, one check at a time.
    (check-for ?at - check ?c - course)
    (checks ?at - check ?p - course)
    (next-check ?at ?to - check)
    (one-more ?o ?better - offer)
    (tally ?at - check ?o - offer))            ; the offer earned before this check

  (:functions
    (expected-cost ?o - offer) - number
    (total-cost) - number)

  (:action skip
    :parameters (?c ?next - course)
    :precondition (and (current ?c) (next ?c ?next) (optional ?c))
    :effect (and (not (current ?c)) (current ?next)))

  (:action take-after-0
    :parameters (?c - course ?o - offer ?next - course)
    :precondition (and (current ?c) (next ?c ?next) (offer-for ?o ?c) (assumes-0 ?o))
    :effect (and (passed ?c) (not (current ?c)) (current ?next)
                 (increase (total-cost) (expected-cost ?o))))

  (:action take-after-1
    :parameters (?c ?p1 - course ?o - offer ?next - course)
    :precondition (and (current ?c) (next ?c ?next) (offer-for ?o ?c) (assumes-1 ?o)
                       (prerequisite ?p1 ?c) (passed ?p1))
    :effect (and (passed ?c) (not (current ?c)) (current ?next)
                 (increase (total-cost) (expected-cost ?o))))

  (:action take-after-2
    :parameters (?c ?p1 ?p2 - course ?o - offer ?next - course)
    :precondition (and (current ?c) (next ?c ?next) (offer-for ?o ?c) (assumes-2 ?o)
                       (prerequisite ?p1 ?c) (passed ?p1)
                       (prerequisite ?p2 ?c) (passed ?p2) (before ?p1 ?p2))
    :effect (and (passed ?c) (not (current ?c)) (current ?next)
                 (increase (total-cost) (expected-cost ?o))))

  (:action take-after-3
    :parameters (?c ?p1 ?p2 ?p3 - course ?o - offer ?next - course)
    :precondition (and (current ?c) (next ?c ?next) (offer-for ?o ?c) (assumes-3 ?o)
                       (prerequisite ?p1 ?c) (passed ?p1)
                       (prerequisite ?p2 ?c) (passed ?p2) (before ?p1 ?p2)
                       (prerequisite ?p3 ?c) (passed ?p3) (before ?p2 ?p3))
    :effect (and (passed ?c) (not (current ?c)) (current ?next)
                 (increase (total-cost) (expected-cost ?o))))

  (:action take-after-4
    :parameters (?c ?p1 ?p2 ?p3 ?p4 - course ?o - offer ?next - course)
    :precondition (and (current ?c) (next ?c ?next) (offer-for ?o ?c) (assumes-4 ?o)
                       (prerequisite ?p1 ?c) (passed ?p1)
                       (prerequisite ?p2 ?c) (passed ?p2) (before ?p1 ?p2)
                       (prerequisite ?p3 ?c) (passed ?p3) (before ?p2 ?p3)
                       (prerequisite ?p4 ?c) (passed ?p4) (before ?p3 ?p4))
    :effect (and (passed ?c) (not (current ?c)) (current ?next)
                 (increase (total-cost) (expected-cost ?o))))

  (:action count-passed
    :parameters (?c ?p - course ?at ?to - check ?o ?better - offer)
    :precondition (and (current ?c) (check-for ?at ?c) (next-check ?at ?to) (tally ?at ?o)
                       (checks ?at ?p) (passed ?p) (one-more ?o ?better))
    :effect (and (not (tally ?at ?o)) (tally ?to ?better)))

  (:action count-missed
    :parameters (?c - course ?at ?to - check ?o - offer)
    :precondition (and (current ?c) (check-for ?at ?c) (next-check ?at ?to) (tally ?at ?o))
    :effect (and (not (tally ?at ?o)) (tally ?to ?o)))

  (:action take-counted
    :parameters (?c - course ?at - check ?o - offer ?next - course)
    :precondition (and (current ?c) (next ?c ?next) (offer-for ?o ?c) (tally ?at ?o))
    :effect (and (passed ?c) (not (current ?c)) (current ?next) (not (tally ?at ?o))
                 (increase (total-cost) (expected-cost ?o)))))
