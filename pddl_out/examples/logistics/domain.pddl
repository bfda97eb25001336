; Package delivery, written by planc: trucks carry packages between cities, and every action costs 1.
(define (domain logistics)
  (:requirements :strips :typing)
  (:types city truck package)
  (:predicates
    (truck-at ?truck - truck ?city - city)
    (package-at ?package - package ?city - city)
    (in ?package - package ?truck - truck))

  (:action load
    :parameters (?package - package ?truck - truck ?city - city)
    :precondition (and (package-at ?package ?city) (truck-at ?truck ?city))
    :effect (and (in ?package ?truck) (not (package-at ?package ?city))))

  (:action unload
    :parameters (?package - package ?truck - truck ?city - city)
    :precondition (and (in ?package ?truck) (truck-at ?truck ?city))
    :effect (and (package-at ?package ?city) (not (in ?package ?truck))))

  (:action drive
    :parameters (?truck - truck ?from - city ?to - city)
    :precondition (and (truck-at ?truck ?from))
    :effect (and (truck-at ?truck ?to) (not (truck-at ?truck ?from)))))
