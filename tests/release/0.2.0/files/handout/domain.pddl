; The choice of courses for a degree, compiled by planc: degree
;
; One action takes a course until it is passed, and costs the credits that this is expected to take
; (credits / pass rate), times 100000. Courses that need each other in one term are taken by one action.
; A cursor visits the courses in stages, requisites first, and takes or skips each.
; The plan is a set of courses. The credit cap and the seasons turn it into terms afterwards.
(define (domain degree)
  (:requirements :strips :typing :action-costs)
  (:types course stage need group count - object)

  (:constants
    rowing paddling safety harbours radio engines stars - course
    stage_1 stage_2 stage_3 stage_4 stage_5 stage_6 stage_7 graduation - stage
    need-of-harbours - need
    group-options - group
    n_0 n_1 n_2 - count
  )

  (:predicates
    (current ?s - stage)                   ; the cursor
    (passed ?c - course)
    (met ?n - need)                        ; a requisite with alternatives
    (chosen ?g - group ?n - count)         ; how many electives of a group are counted
    (uncounted ?c - course ?g - group))    ; an elective that is counted at graduation

  (:functions (total-cost) - number)

  ; Rowing: 3 credits / pass rate 0.9
  (:action take-rowing
    :parameters ()
    :precondition (and (current stage_1))
    :effect (and (passed rowing) (current stage_2) (not (current stage_1))
                 (increase (total-cost) 333333)))

  (:action skip-rowing
    :parameters ()
    :precondition (and (current stage_1))
    :effect (and (current stage_2) (not (current stage_1))
                 (increase (total-cost) 0)))

  ; Paddling: 2 credits / pass rate 0.5
  (:action take-paddling
    :parameters ()
    :precondition (and (current stage_2))
    :effect (and (passed paddling) (current stage_3) (not (current stage_2))
                 (increase (total-cost) 400000)))

  (:action skip-paddling
    :parameters ()
    :precondition (and (current stage_2))
    :effect (and (current stage_3) (not (current stage_2))
                 (increase (total-cost) 0)))

  ; Safety: 3 credits / pass rate 0.85
  (:action take-safety
    :parameters ()
    :precondition (and (current stage_3))
    :effect (and (passed safety) (current stage_4) (not (current stage_3))
                 (increase (total-cost) 352941)))

  ; by Rowing
  (:action meet-need-of-harbours
    :parameters ()
    :precondition (and (current stage_4) (passed rowing))
    :effect (and (met need-of-harbours)
                 (increase (total-cost) 0)))

  ; by Paddling
  (:action meet-need-of-harbours-2
    :parameters ()
    :precondition (and (current stage_4) (passed paddling))
    :effect (and (met need-of-harbours)
                 (increase (total-cost) 0)))

  ; Harbours: 4 credits / pass rate 0.8
  (:action take-harbours
    :parameters ()
    :precondition (and (current stage_4) (met need-of-harbours) (passed safety))
    :effect (and (passed harbours) (current stage_5) (not (current stage_4))
                 (increase (total-cost) 500000)))

  ; Radio: 3 credits / pass rate 0.9
  (:action take-radio-as-choice-1
    :parameters ()
    :precondition (and (current stage_5) (chosen group-options n_0))
    :effect (and (passed radio) (current stage_6) (chosen group-options n_1) (not (current stage_5)) (not (chosen group-options n_0))
                 (increase (total-cost) 333333)))

  ; Radio: 3 credits / pass rate 0.9
  (:action take-radio-as-choice-2
    :parameters ()
    :precondition (and (current stage_5) (chosen group-options n_1))
    :effect (and (passed radio) (current stage_6) (chosen group-options n_2) (not (current stage_5)) (not (chosen group-options n_1))
                 (increase (total-cost) 333333)))

  ; Radio: 3 credits / pass rate 0.9
  (:action take-radio
    :parameters ()
    :precondition (and (current stage_5))
    :effect (and (passed radio) (current stage_6) (not (current stage_5))
                 (increase (total-cost) 333333)))

  (:action skip-radio
    :parameters ()
    :precondition (and (current stage_5))
    :effect (and (current stage_6) (not (current stage_5))
                 (increase (total-cost) 0)))

  ; Engines: 4 credits / pass rate 0.95
  (:action take-engines-as-choice-1
    :parameters ()
    :precondition (and (current stage_6) (passed safety) (chosen group-options n_0))
    :effect (and (passed engines) (current stage_7) (chosen group-options n_1) (not (current stage_6)) (not (chosen group-options n_0))
                 (increase (total-cost) 421053)))

  ; Engines: 4 credits / pass rate 0.95
  (:action take-engines-as-choice-2
    :parameters ()
    :precondition (and (current stage_6) (passed safety) (chosen group-options n_1))
    :effect (and (passed engines) (current stage_7) (chosen group-options n_2) (not (current stage_6)) (not (chosen group-options n_1))
                 (increase (total-cost) 421053)))

  ; Engines: 4 credits / pass rate 0.95
  (:action take-engines
    :parameters ()
    :precondition (and (current stage_6) (passed safety))
    :effect (and (passed engines) (current stage_7) (not (current stage_6))
                 (increase (total-cost) 421053)))

  (:action skip-engines
    :parameters ()
    :precondition (and (current stage_6))
    :effect (and (current stage_7) (not (current stage_6))
                 (increase (total-cost) 0)))

  ; Stars: 2 credits / pass rate 0.6
  (:action take-stars-as-choice-1
    :parameters ()
    :precondition (and (current stage_7) (passed harbours) (chosen group-options n_0))
    :effect (and (passed stars) (current graduation) (chosen group-options n_1) (not (current stage_7)) (not (chosen group-options n_0))
                 (increase (total-cost) 333333)))

  ; Stars: 2 credits / pass rate 0.6
  (:action take-stars-as-choice-2
    :parameters ()
    :precondition (and (current stage_7) (passed harbours) (chosen group-options n_1))
    :effect (and (passed stars) (current graduation) (chosen group-options n_2) (not (current stage_7)) (not (chosen group-options n_1))
                 (increase (total-cost) 333333)))

  ; Stars: 2 credits / pass rate 0.6
  (:action take-stars
    :parameters ()
    :precondition (and (current stage_7) (passed harbours))
    :effect (and (passed stars) (current graduation) (not (current stage_7))
                 (increase (total-cost) 333333)))

  (:action skip-stars
    :parameters ()
    :precondition (and (current stage_7))
    :effect (and (current graduation) (not (current stage_7))
                 (increase (total-cost) 0)))
)
