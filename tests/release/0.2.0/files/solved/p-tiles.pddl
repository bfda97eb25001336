; tiles.toml: 3 rows of 4 cells, compact encoding, compiled by planc.
;   O . . S
;   . # . .
;   S . . G
(define (problem board-tiles-toml)
  (:domain tile-paths)
  (:objects
    r1c1 r1c2 r1c3 r1c4 - cell
    r2c1 r2c3 r2c4 - cell
    r3c1 r3c2 r3c3 r3c4 - cell
    tile-3 tile-6 tile-9 tile-c tile-d tile-f - tile
    right left down up - side
    n0 n1 n2 n3 plenty - count)

  (:init
    (idle)
    (junction r1c1 tile-f)
    (gold-or-silver r1c4)
    (gold-or-silver r3c1)
    (gold-or-silver r3c4)
    (first-silver r1c4)
    (next-silver r1c4 r3c1)
    (next-silver r3c1 finish)
    (= (debt) 10)
    (= (total-cost) 0)

    (= (tile-cost tile-3) 6) (stock tile-3 n3)
    (opens tile-3 right) (opens tile-3 left)
    (links tile-3 right left)
    (links tile-3 left right)

    (= (tile-cost tile-6) 2) (stock tile-6 n1)
    (opens tile-6 left) (opens tile-6 down)
    (links tile-6 left down)
    (links tile-6 down left)

    (= (tile-cost tile-9) 2) (stock tile-9 n1)
    (opens tile-9 right) (opens tile-9 up)
    (links tile-9 right up)
    (links tile-9 up right)

    (= (tile-cost tile-c) 6) (stock tile-c n2)
    (opens tile-c down) (opens tile-c up)
    (links tile-c down up)
    (links tile-c up down)

    (= (tile-cost tile-d) 5) (stock tile-d n1)
    (opens tile-d right) (opens tile-d down) (opens tile-d up)
    (forks tile-d right down) (forks tile-d right up)
    (forks tile-d down right) (forks tile-d down up)
    (forks tile-d up right) (forks tile-d up down)

    (= (tile-cost tile-f) 15)
    (opens tile-f right) (opens tile-f left) (opens tile-f down) (opens tile-f up)

    (one-fewer plenty plenty)
    (one-fewer n1 n0)
    (one-fewer n2 n1)
    (one-fewer n3 n2)

    (empty r1c2) (empty r1c3) (empty r1c4)
    (empty r2c1) (empty r2c3) (empty r2c4)
    (empty r3c1) (empty r3c2) (empty r3c3) (empty r3c4)

    (adjacent r1c1 right r1c2 left)
    (adjacent r1c1 down r2c1 up)
    (adjacent r1c2 right r1c3 left)
    (adjacent r1c3 right r1c4 left)
    (adjacent r1c3 left r1c2 right)
    (adjacent r1c3 down r2c3 up)
    (adjacent r1c4 left r1c3 right)
    (adjacent r1c4 down r2c4 up)
    (adjacent r2c1 down r3c1 up)
    (adjacent r2c3 right r2c4 left)
    (adjacent r2c3 down r3c3 up)
    (adjacent r2c3 up r1c3 down)
    (adjacent r2c4 left r2c3 right)
    (adjacent r2c4 down r3c4 up)
    (adjacent r2c4 up r1c4 down)
    (adjacent r3c1 right r3c2 left)
    (adjacent r3c1 up r2c1 down)
    (adjacent r3c2 right r3c3 left)
    (adjacent r3c2 left r3c1 right)
    (adjacent r3c3 right r3c4 left)
    (adjacent r3c3 left r3c2 right)
    (adjacent r3c3 up r2c3 down)
    (adjacent r3c4 left r3c3 right)
    (adjacent r3c4 up r2c4 down)
  )

  (:goal (and (covered r3c4) (settling finish)))
  (:metric minimize (total-cost)))
