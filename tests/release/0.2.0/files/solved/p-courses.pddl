; courses.csv, compiled by planc: 4 of 5 courses, ordered encoding, penalty 5.
;
; Cost scale: 10000. Divide a plan's cost by it to get expected fees plus penalties,
; at one course a semester and with no horizon. Each cost is rounded to the nearest integer.
; The MDP has 1 course(s) a semester and a horizon of 40.
(define (problem advising-courses-csv)
  (:domain advising-ordered)

  (:objects
    algebra-1 reading logic planning graduation - course
    algebra-1--with-0 - offer
    logic--with-0 logic--with-1 - offer
    planning--with-0 planning--with-1 planning--with-2 - offer
  )

  (:init
    (= (total-cost) 0)
    (current algebra-1)
    (passed reading)  ; Reading

    ; Algebra 1: optional, fee 2, then 2 a retake
    (next algebra-1 logic) (optional algebra-1)
    (offer-for algebra-1--with-0 algebra-1) (assumes-0 algebra-1--with-0) (= (expected-cost algebra-1--with-0) 87500)  ; chance 0.8

    ; Logic: optional, fee 1, then 2 a retake
    (next logic planning) (optional logic)
    (prerequisite reading logic)
    (offer-for logic--with-0 logic) (assumes-0 logic--with-0) (= (expected-cost logic--with-0) 83333)  ; chance 0.75
    (offer-for logic--with-1 logic) (assumes-1 logic--with-1) (= (expected-cost logic--with-1) 70000)  ; chance 0.875

    ; Planning: required, fee 2, then 3 a retake
    (next planning graduation)
    (prerequisite algebra-1 planning) (prerequisite logic planning)
    (before algebra-1 logic)
    (offer-for planning--with-0 planning) (assumes-0 planning--with-0) (= (expected-cost planning--with-0) 390000)  ; chance 0.2
    (offer-for planning--with-1 planning) (assumes-1 planning--with-1) (= (expected-cost planning--with-1) 161429)  ; chance 0.4667
    (offer-for planning--with-2 planning) (assumes-2 planning--with-2) (= (expected-cost planning--with-2) 99091)  ; chance 0.7333
  )

  (:goal (and
    (passed planning)
    (current graduation)))

  (:metric minimize (total-cost)))
