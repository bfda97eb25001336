; Tile paths, compact encoding, compiled by planc.
; One cursor lays a path cell by cell, from a junction to a gold or silver cell.
; When all paths are laid, the silver cells are settled in a fixed order.
(define (domain tile-paths)
  (:requirements :strips :typing :action-costs)
  (:types cell tile side count)
  (:constants finish - cell) ; not on the board: it follows the last silver cell

  (:predicates
    ; These never change.
    (adjacent ?from - cell ?out - side ?to - cell ?in - side)
    (opens ?t - tile ?s - side)
    (links ?t - tile ?in ?out - side) ; a tile with two open sides
    (forks ?t - tile ?in ?out - side) ; a tile with more
    (one-fewer ?before ?after - count)
    (gold-or-silver ?c - cell)
    (may-be-first ?c - cell)
    (first-silver ?c - cell)
    (next-silver ?c ?next - cell)

    (empty ?c - cell)
    (covered ?c - cell)
    (junction ?c - cell ?t - tile) ; further paths may begin here
    (stock ?t - tile ?n - count)
    (bare-board)

    ; Exactly one of these holds.
    (idle)
    (cursor ?c - cell ?in - side)
    (settling ?c - cell))

  (:functions
    (tile-cost ?t - tile) - number
    (debt) - number
    (total-cost) - number)

  ; Only on a board without a starting tile.
  (:action lay-first
    :parameters (?t - tile ?c - cell ?before ?after - count)
    :precondition (and (idle) (bare-board) (may-be-first ?c)
                       (empty ?c) (stock ?t ?before) (one-fewer ?before ?after))
    :effect (and (not (bare-board)) (junction ?c ?t)
                 (not (empty ?c)) (covered ?c)
                 (not (stock ?t ?before)) (stock ?t ?after)
                 (increase (total-cost) (tile-cost ?t))))

  (:action begin-path
    :parameters (?t - tile ?c - cell ?out - side ?next - cell ?next-in - side)
    :precondition (and (idle) (junction ?c ?t) (opens ?t ?out)
                       (adjacent ?c ?out ?next ?next-in) (empty ?next))
    :effect (and (not (idle)) (cursor ?next ?next-in)))

  (:action lay-link
    :parameters (?t - tile ?c - cell ?in ?out - side ?next - cell ?next-in - side ?before ?after - count)
    :precondition (and (cursor ?c ?in) (links ?t ?in ?out)
                       (adjacent ?c ?out ?next ?next-in) (empty ?next)
                       (empty ?c) (stock ?t ?before) (one-fewer ?before ?after))
    :effect (and (not (cursor ?c ?in)) (cursor ?next ?next-in)
                 (not (empty ?c)) (covered ?c)
                 (not (stock ?t ?before)) (stock ?t ?after)
                 (increase (total-cost) (tile-cost ?t))))

  (:action lay-junction
    :parameters (?t - tile ?c - cell ?in ?out - side ?next - cell ?next-in - side ?before ?after - count)
    :precondition (and (cursor ?c ?in) (forks ?t ?in ?out)
                       (adjacent ?c ?out ?next ?next-in) (empty ?next)
                       (empty ?c) (stock ?t ?before) (one-fewer ?before ?after))
    :effect (and (not (cursor ?c ?in)) (cursor ?next ?next-in) (junction ?c ?t)
                 (not (empty ?c)) (covered ?c)
                 (not (stock ?t ?before)) (stock ?t ?after)
                 (increase (total-cost) (tile-cost ?t))))

  (:action end-path
    :parameters (?t - tile ?c - cell ?in - side ?before ?after - count)
    :precondition (and (cursor ?c ?in) (opens ?t ?in) (gold-or-silver ?c)
                       (empty ?c) (stock ?t ?before) (one-fewer ?before ?after))
    :effect (and (not (cursor ?c ?in)) (idle)
                 (not (empty ?c)) (covered ?c)
                 (not (stock ?t ?before)) (stock ?t ?after)
                 (increase (total-cost) (tile-cost ?t))))

  (:action stop-laying
    :parameters (?first - cell)
    :precondition (and (idle) (first-silver ?first))
    :effect (and (not (idle)) (settling ?first)))

  (:action take-silver
    :parameters (?c ?next - cell)
    :precondition (and (settling ?c) (next-silver ?c ?next) (covered ?c))
    :effect (and (not (settling ?c)) (settling ?next)))

  (:action pay-debt
    :parameters (?c ?next - cell)
    :precondition (and (settling ?c) (next-silver ?c ?next) (empty ?c))
    :effect (and (not (settling ?c)) (settling ?next)
                 (increase (total-cost) (debt)))))
