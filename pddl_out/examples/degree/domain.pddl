; The choice of courses for a degree, compiled by planc: Marine Engineering
;
; One action takes a course until it is passed, and costs the credits that this is expected to take
; (credits / pass rate), times 100000. Courses that need each other in one term are taken by one action.
; A cursor visits the courses in stages, requisites first, and takes or skips each.
; The plan is a set of courses. The credit cap and the seasons turn it into terms afterwards.
(define (domain degree)
  (:requirements :strips :typing :action-costs)
  (:types course stage need group count - object)

  (:constants
    math-101-calculus-i math-102-calculus-ii math-201-vector-calculus math-202-differential-equations
    math-210-linear-algebra stat-220-statistics phys-101-mechanics phys-101l-mechanics-lab
    phys-102-electricity phys-102l-electricity-lab chem-101-chemistry comp-101-programming-in-python
    comp-105-programming-in-c comp-230-numerical-methods writ-101-academic-writing
    writ-301-technical-writing econ-110-economics phil-240-engineering-ethics sea-100-ships-and-the-sea
    sea-110-technical-drawing sea-120-workshop-practice sea-201-statics sea-202-dynamics
    sea-210-materials sea-220-thermodynamics sea-230-circuits sea-240-hydrostatics
    sea-301-fluid-mechanics sea-301l-towing-tank-lab sea-310-strength-of-materials sea-320-heat-transfer
    sea-330-control-systems sea-340-resistance-and-propulsion sea-350-ship-structures
    sea-360-marine-engines sea-410-shipyard-management sea-491-ship-design-i sea-492-ship-design-ii
    sea-420-offshore-wind sea-430-underwater-robots sea-440-sailing-yachts sea-450-corrosion
    sea-460-computational-fluids hist-150-maritime-history law-260-law-of-the-sea lit-170-sea-stories
    geog-130-oceans-and-climate sea-290-safety-at-sea sea-390-sea-practice - course
    stage_1 stage_2 stage_3 stage_4 stage_5 stage_6 stage_7 stage_8 stage_9 stage_10 stage_11 stage_12
    stage_13 stage_14 stage_15 stage_16 stage_17 stage_18 stage_19 stage_20 stage_21 stage_22 stage_23
    stage_24 stage_25 stage_26 stage_27 stage_28 stage_29 stage_30 stage_31 stage_32 stage_33 stage_34
    stage_35 stage_36 stage_37 stage_38 stage_39 stage_40 stage_41 stage_42 stage_43 stage_44 stage_45
    stage_46 stage_47 graduation - stage
    need-of-comp-230-numerical-methods - need
    group-technical-electives group-humanities - group
    n_0 n_1 n_2 n_3 - count
  )

  (:predicates
    (current ?s - stage)                   ; the cursor
    (passed ?c - course)
    (met ?n - need)                        ; a requisite with alternatives
    (chosen ?g - group ?n - count)         ; how many electives of a group are counted
    (uncounted ?c - course ?g - group))    ; an elective that is counted at graduation

  (:functions (total-cost) - number)

  ; MATH 101 Calculus I: 4 credits / pass rate 0.78
  (:action take-math-101-calculus-i
    :parameters ()
    :precondition (and (current stage_1))
    :effect (and (passed math-101-calculus-i) (current stage_2) (not (current stage_1))
                 (increase (total-cost) 512821)))

  ; MATH 102 Calculus II: 4 credits / pass rate 0.76
  (:action take-math-102-calculus-ii
    :parameters ()
    :precondition (and (current stage_2) (passed math-101-calculus-i))
    :effect (and (passed math-102-calculus-ii) (current stage_3) (not (current stage_2))
                 (increase (total-cost) 526316)))

  ; MATH 201 Vector Calculus: 3 credits / pass rate 0.84
  (:action take-math-201-vector-calculus
    :parameters ()
    :precondition (and (current stage_3) (passed math-102-calculus-ii))
    :effect (and (passed math-201-vector-calculus) (current stage_4) (not (current stage_3))
                 (increase (total-cost) 357143)))

  ; MATH 202 Differential Equations: 3 credits / pass rate 0.82
  (:action take-math-202-differential-equations
    :parameters ()
    :precondition (and (current stage_4) (passed math-102-calculus-ii))
    :effect (and (passed math-202-differential-equations) (current stage_5) (not (current stage_4))
                 (increase (total-cost) 365854)))

  ; MATH 210 Linear Algebra: 3 credits / pass rate 0.88
  (:action take-math-210-linear-algebra
    :parameters ()
    :precondition (and (current stage_5) (passed math-101-calculus-i))
    :effect (and (passed math-210-linear-algebra) (current stage_6) (not (current stage_5))
                 (increase (total-cost) 340909)))

  ; STAT 220 Statistics: 3 credits / pass rate 0.9
  (:action take-stat-220-statistics
    :parameters ()
    :precondition (and (current stage_6) (passed math-102-calculus-ii))
    :effect (and (passed stat-220-statistics) (current stage_7) (not (current stage_6))
                 (increase (total-cost) 333333)))

  ; PHYS 101 Mechanics: 3 credits / pass rate 0.8
  ; PHYS 101L Mechanics Lab: 1 credits / pass rate 0.97
  (:action take-phys-101-mechanics-with-phys-101l-mechanics-lab
    :parameters ()
    :precondition (and (current stage_7) (passed math-101-calculus-i))
    :effect (and (passed phys-101-mechanics) (passed phys-101l-mechanics-lab) (current stage_8) (not (current stage_7))
                 (increase (total-cost) 478093)))

  ; PHYS 102 Electricity: 3 credits / pass rate 0.84
  ; PHYS 102L Electricity Lab: 1 credits / pass rate 0.97
  (:action take-phys-102-electricity-with-phys-102l-electricity-lab
    :parameters ()
    :precondition (and (current stage_8) (passed phys-101-mechanics) (passed math-102-calculus-ii))
    :effect (and (passed phys-102-electricity) (passed phys-102l-electricity-lab) (current stage_9) (not (current stage_8))
                 (increase (total-cost) 460236)))

  ; CHEM 101 Chemistry: 4 credits / pass rate 0.85
  (:action take-chem-101-chemistry
    :parameters ()
    :precondition (and (current stage_9))
    :effect (and (passed chem-101-chemistry) (current stage_10) (not (current stage_9))
                 (increase (total-cost) 470588)))

  ; COMP 101 Programming in Python: 3 credits / pass rate 0.9
  (:action take-comp-101-programming-in-python
    :parameters ()
    :precondition (and (current stage_10))
    :effect (and (passed comp-101-programming-in-python) (current stage_11) (not (current stage_10))
                 (increase (total-cost) 333333)))

  (:action skip-comp-101-programming-in-python
    :parameters ()
    :precondition (and (current stage_10))
    :effect (and (current stage_11) (not (current stage_10))
                 (increase (total-cost) 0)))

  ; COMP 105 Programming in C: 4 credits / pass rate 0.8
  (:action take-comp-105-programming-in-c
    :parameters ()
    :precondition (and (current stage_11))
    :effect (and (passed comp-105-programming-in-c) (current stage_12) (not (current stage_11))
                 (increase (total-cost) 500000)))

  (:action skip-comp-105-programming-in-c
    :parameters ()
    :precondition (and (current stage_11))
    :effect (and (current stage_12) (not (current stage_11))
                 (increase (total-cost) 0)))

  ; by COMP 101 Programming in Python
  (:action meet-need-of-comp-230-numerical-methods
    :parameters ()
    :precondition (and (current stage_12) (passed comp-101-programming-in-python))
    :effect (and (met need-of-comp-230-numerical-methods)
                 (increase (total-cost) 0)))

  ; by COMP 105 Programming in C
  (:action meet-need-of-comp-230-numerical-methods-2
    :parameters ()
    :precondition (and (current stage_12) (passed comp-105-programming-in-c))
    :effect (and (met need-of-comp-230-numerical-methods)
                 (increase (total-cost) 0)))

  ; COMP 230 Numerical Methods: 3 credits / pass rate 0.88
  (:action take-comp-230-numerical-methods
    :parameters ()
    :precondition (and (current stage_12) (passed math-210-linear-algebra) (met need-of-comp-230-numerical-methods))
    :effect (and (passed comp-230-numerical-methods) (current stage_13) (not (current stage_12))
                 (increase (total-cost) 340909)))

  ; WRIT 101 Academic Writing: 3 credits / pass rate 0.94
  (:action take-writ-101-academic-writing
    :parameters ()
    :precondition (and (current stage_13))
    :effect (and (passed writ-101-academic-writing) (current stage_14) (not (current stage_13))
                 (increase (total-cost) 319149)))

  ; WRIT 301 Technical Writing: 3 credits / pass rate 0.96
  (:action take-writ-301-technical-writing
    :parameters ()
    :precondition (and (current stage_14) (passed writ-101-academic-writing))
    :effect (and (passed writ-301-technical-writing) (current stage_15) (not (current stage_14))
                 (increase (total-cost) 312500)))

  ; ECON 110 Economics: 3 credits / pass rate 0.92
  (:action take-econ-110-economics
    :parameters ()
    :precondition (and (current stage_15))
    :effect (and (passed econ-110-economics) (current stage_16) (not (current stage_15))
                 (increase (total-cost) 326087)))

  ; PHIL 240 Engineering Ethics: 2 credits / pass rate 0.97
  (:action take-phil-240-engineering-ethics
    :parameters ()
    :precondition (and (current stage_16) (passed writ-101-academic-writing))
    :effect (and (passed phil-240-engineering-ethics) (current stage_17) (not (current stage_16))
                 (increase (total-cost) 206186)))

  ; SEA 100 Ships and the Sea: 2 credits / pass rate 0.98
  (:action take-sea-100-ships-and-the-sea
    :parameters ()
    :precondition (and (current stage_17))
    :effect (and (passed sea-100-ships-and-the-sea) (current stage_18) (not (current stage_17))
                 (increase (total-cost) 204082)))

  ; SEA 110 Technical Drawing: 2 credits / pass rate 0.95
  (:action take-sea-110-technical-drawing
    :parameters ()
    :precondition (and (current stage_18))
    :effect (and (passed sea-110-technical-drawing) (current stage_19) (not (current stage_18))
                 (increase (total-cost) 210526)))

  ; SEA 120 Workshop Practice: 1 credits / pass rate 0.99
  (:action take-sea-120-workshop-practice
    :parameters ()
    :precondition (and (current stage_19))
    :effect (and (passed sea-120-workshop-practice) (current stage_20) (not (current stage_19))
                 (increase (total-cost) 101010)))

  ; SEA 201 Statics: 3 credits / pass rate 0.8
  (:action take-sea-201-statics
    :parameters ()
    :precondition (and (current stage_20) (passed phys-101-mechanics))
    :effect (and (passed sea-201-statics) (current stage_21) (not (current stage_20))
                 (increase (total-cost) 375000)))

  ; SEA 202 Dynamics: 3 credits / pass rate 0.82
  (:action take-sea-202-dynamics
    :parameters ()
    :precondition (and (current stage_21) (passed sea-201-statics) (passed math-102-calculus-ii))
    :effect (and (passed sea-202-dynamics) (current stage_22) (not (current stage_21))
                 (increase (total-cost) 365854)))

  ; SEA 210 Materials: 3 credits / pass rate 0.9
  (:action take-sea-210-materials
    :parameters ()
    :precondition (and (current stage_22) (passed chem-101-chemistry))
    :effect (and (passed sea-210-materials) (current stage_23) (not (current stage_22))
                 (increase (total-cost) 333333)))

  ; SEA 220 Thermodynamics: 3 credits / pass rate 0.8
  (:action take-sea-220-thermodynamics
    :parameters ()
    :precondition (and (current stage_23) (passed chem-101-chemistry) (passed math-102-calculus-ii))
    :effect (and (passed sea-220-thermodynamics) (current stage_24) (not (current stage_23))
                 (increase (total-cost) 375000)))

  ; SEA 230 Circuits: 3 credits / pass rate 0.86
  (:action take-sea-230-circuits
    :parameters ()
    :precondition (and (current stage_24) (passed phys-102-electricity))
    :effect (and (passed sea-230-circuits) (current stage_25) (not (current stage_24))
                 (increase (total-cost) 348837)))

  ; SEA 240 Hydrostatics: 3 credits / pass rate 0.9
  (:action take-sea-240-hydrostatics
    :parameters ()
    :precondition (and (current stage_25) (passed sea-100-ships-and-the-sea) (passed sea-201-statics))
    :effect (and (passed sea-240-hydrostatics) (current stage_26) (not (current stage_25))
                 (increase (total-cost) 333333)))

  ; SEA 301 Fluid Mechanics: 3 credits / pass rate 0.8
  (:action take-sea-301-fluid-mechanics
    :parameters ()
    :precondition (and (current stage_26) (passed sea-202-dynamics) (passed math-201-vector-calculus))
    :effect (and (passed sea-301-fluid-mechanics) (current stage_27) (not (current stage_26))
                 (increase (total-cost) 375000)))

  ; SEA 301L Towing Tank Lab: 1 credits / pass rate 0.98
  (:action take-sea-301l-towing-tank-lab
    :parameters ()
    :precondition (and (current stage_27) (passed sea-301-fluid-mechanics))
    :effect (and (passed sea-301l-towing-tank-lab) (current stage_28) (not (current stage_27))
                 (increase (total-cost) 102041)))

  ; SEA 310 Strength of Materials: 3 credits / pass rate 0.85
  (:action take-sea-310-strength-of-materials
    :parameters ()
    :precondition (and (current stage_28) (passed sea-201-statics) (passed sea-210-materials))
    :effect (and (passed sea-310-strength-of-materials) (current stage_29) (not (current stage_28))
                 (increase (total-cost) 352941)))

  ; SEA 320 Heat Transfer: 3 credits / pass rate 0.87
  (:action take-sea-320-heat-transfer
    :parameters ()
    :precondition (and (current stage_29) (passed sea-220-thermodynamics) (passed math-202-differential-equations))
    :effect (and (passed sea-320-heat-transfer) (current stage_30) (not (current stage_29))
                 (increase (total-cost) 344828)))

  ; SEA 330 Control Systems: 3 credits / pass rate 0.88
  (:action take-sea-330-control-systems
    :parameters ()
    :precondition (and (current stage_30) (passed sea-230-circuits) (passed math-202-differential-equations))
    :effect (and (passed sea-330-control-systems) (current stage_31) (not (current stage_30))
                 (increase (total-cost) 340909)))

  ; SEA 340 Resistance and Propulsion: 3 credits / pass rate 0.88
  (:action take-sea-340-resistance-and-propulsion
    :parameters ()
    :precondition (and (current stage_31) (passed sea-301-fluid-mechanics) (passed sea-240-hydrostatics))
    :effect (and (passed sea-340-resistance-and-propulsion) (current stage_32) (not (current stage_31))
                 (increase (total-cost) 340909)))

  ; SEA 350 Ship Structures: 3 credits / pass rate 0.9
  (:action take-sea-350-ship-structures
    :parameters ()
    :precondition (and (current stage_32) (passed sea-310-strength-of-materials) (passed comp-230-numerical-methods))
    :effect (and (passed sea-350-ship-structures) (current stage_33) (not (current stage_32))
                 (increase (total-cost) 333333)))

  ; SEA 360 Marine Engines: 3 credits / pass rate 0.92
  (:action take-sea-360-marine-engines
    :parameters ()
    :precondition (and (current stage_33) (passed sea-320-heat-transfer))
    :effect (and (passed sea-360-marine-engines) (current stage_34) (not (current stage_33))
                 (increase (total-cost) 326087)))

  ; SEA 410 Shipyard Management: 3 credits / pass rate 0.96
  (:action take-sea-410-shipyard-management
    :parameters ()
    :precondition (and (current stage_34) (passed econ-110-economics) (passed stat-220-statistics))
    :effect (and (passed sea-410-shipyard-management) (current stage_35) (not (current stage_34))
                 (increase (total-cost) 312500)))

  ; SEA 491 Ship Design I: 3 credits / pass rate 0.97
  (:action take-sea-491-ship-design-i
    :parameters ()
    :precondition (and (current stage_35) (passed sea-340-resistance-and-propulsion) (passed sea-110-technical-drawing) (passed sea-350-ship-structures))
    :effect (and (passed sea-491-ship-design-i) (current stage_36) (not (current stage_35))
                 (increase (total-cost) 309278)))

  ; SEA 492 Ship Design II: 4 credits / pass rate 0.98
  (:action take-sea-492-ship-design-ii
    :parameters ()
    :precondition (and (current stage_36) (passed sea-491-ship-design-i) (passed writ-301-technical-writing))
    :effect (and (passed sea-492-ship-design-ii) (current stage_37) (not (current stage_36))
                 (increase (total-cost) 408163)))

  ; SEA 420 Offshore Wind: 3 credits / pass rate 0.94
  (:action take-sea-420-offshore-wind-as-choice-1
    :parameters ()
    :precondition (and (current stage_37) (passed sea-301-fluid-mechanics) (chosen group-technical-electives n_0))
    :effect (and (passed sea-420-offshore-wind) (current stage_38) (not (current stage_37)) (chosen group-technical-electives n_1) (not (chosen group-technical-electives n_0))
                 (increase (total-cost) 319149)))

  ; SEA 420 Offshore Wind: 3 credits / pass rate 0.94
  (:action take-sea-420-offshore-wind-as-choice-2
    :parameters ()
    :precondition (and (current stage_37) (passed sea-301-fluid-mechanics) (chosen group-technical-electives n_1))
    :effect (and (passed sea-420-offshore-wind) (current stage_38) (not (current stage_37)) (chosen group-technical-electives n_2) (not (chosen group-technical-electives n_1))
                 (increase (total-cost) 319149)))

  ; SEA 420 Offshore Wind: 3 credits / pass rate 0.94
  (:action take-sea-420-offshore-wind-as-choice-3
    :parameters ()
    :precondition (and (current stage_37) (passed sea-301-fluid-mechanics) (chosen group-technical-electives n_2))
    :effect (and (passed sea-420-offshore-wind) (current stage_38) (not (current stage_37)) (chosen group-technical-electives n_3) (not (chosen group-technical-electives n_2))
                 (increase (total-cost) 319149)))

  ; SEA 420 Offshore Wind: 3 credits / pass rate 0.94
  (:action take-sea-420-offshore-wind
    :parameters ()
    :precondition (and (current stage_37) (passed sea-301-fluid-mechanics))
    :effect (and (passed sea-420-offshore-wind) (current stage_38) (not (current stage_37))
                 (increase (total-cost) 319149)))

  (:action skip-sea-420-offshore-wind
    :parameters ()
    :precondition (and (current stage_37))
    :effect (and (current stage_38) (not (current stage_37))
                 (increase (total-cost) 0)))

  ; SEA 430 Underwater Robots: 3 credits / pass rate 0.92
  (:action take-sea-430-underwater-robots-as-choice-1
    :parameters ()
    :precondition (and (current stage_38) (passed sea-330-control-systems) (chosen group-technical-electives n_0))
    :effect (and (passed sea-430-underwater-robots) (current stage_39) (not (current stage_38)) (chosen group-technical-electives n_1) (not (chosen group-technical-electives n_0))
                 (increase (total-cost) 326087)))

  ; SEA 430 Underwater Robots: 3 credits / pass rate 0.92
  (:action take-sea-430-underwater-robots-as-choice-2
    :parameters ()
    :precondition (and (current stage_38) (passed sea-330-control-systems) (chosen group-technical-electives n_1))
    :effect (and (passed sea-430-underwater-robots) (current stage_39) (not (current stage_38)) (chosen group-technical-electives n_2) (not (chosen group-technical-electives n_1))
                 (increase (total-cost) 326087)))

  ; SEA 430 Underwater Robots: 3 credits / pass rate 0.92
  (:action take-sea-430-underwater-robots-as-choice-3
    :parameters ()
    :precondition (and (current stage_38) (passed sea-330-control-systems) (chosen group-technical-electives n_2))
    :effect (and (passed sea-430-underwater-robots) (current stage_39) (not (current stage_38)) (chosen group-technical-electives n_3) (not (chosen group-technical-electives n_2))
                 (increase (total-cost) 326087)))

  ; SEA 430 Underwater Robots: 3 credits / pass rate 0.92
  (:action take-sea-430-underwater-robots
    :parameters ()
    :precondition (and (current stage_38) (passed sea-330-control-systems))
    :effect (and (passed sea-430-underwater-robots) (current stage_39) (not (current stage_38))
                 (increase (total-cost) 326087)))

  (:action skip-sea-430-underwater-robots
    :parameters ()
    :precondition (and (current stage_38))
    :effect (and (current stage_39) (not (current stage_38))
                 (increase (total-cost) 0)))

  ; SEA 440 Sailing Yachts: 3 credits / pass rate 0.95
  (:action take-sea-440-sailing-yachts-as-choice-1
    :parameters ()
    :precondition (and (current stage_39) (passed sea-240-hydrostatics) (chosen group-technical-electives n_0))
    :effect (and (passed sea-440-sailing-yachts) (current stage_40) (not (current stage_39)) (chosen group-technical-electives n_1) (not (chosen group-technical-electives n_0))
                 (increase (total-cost) 315789)))

  ; SEA 440 Sailing Yachts: 3 credits / pass rate 0.95
  (:action take-sea-440-sailing-yachts-as-choice-2
    :parameters ()
    :precondition (and (current stage_39) (passed sea-240-hydrostatics) (chosen group-technical-electives n_1))
    :effect (and (passed sea-440-sailing-yachts) (current stage_40) (not (current stage_39)) (chosen group-technical-electives n_2) (not (chosen group-technical-electives n_1))
                 (increase (total-cost) 315789)))

  ; SEA 440 Sailing Yachts: 3 credits / pass rate 0.95
  (:action take-sea-440-sailing-yachts-as-choice-3
    :parameters ()
    :precondition (and (current stage_39) (passed sea-240-hydrostatics) (chosen group-technical-electives n_2))
    :effect (and (passed sea-440-sailing-yachts) (current stage_40) (not (current stage_39)) (chosen group-technical-electives n_3) (not (chosen group-technical-electives n_2))
                 (increase (total-cost) 315789)))

  ; SEA 440 Sailing Yachts: 3 credits / pass rate 0.95
  (:action take-sea-440-sailing-yachts
    :parameters ()
    :precondition (and (current stage_39) (passed sea-240-hydrostatics))
    :effect (and (passed sea-440-sailing-yachts) (current stage_40) (not (current stage_39))
                 (increase (total-cost) 315789)))

  (:action skip-sea-440-sailing-yachts
    :parameters ()
    :precondition (and (current stage_39))
    :effect (and (current stage_40) (not (current stage_39))
                 (increase (total-cost) 0)))

  ; SEA 450 Corrosion: 3 credits / pass rate 0.93
  (:action take-sea-450-corrosion-as-choice-1
    :parameters ()
    :precondition (and (current stage_40) (passed sea-210-materials) (chosen group-technical-electives n_0))
    :effect (and (passed sea-450-corrosion) (current stage_41) (not (current stage_40)) (chosen group-technical-electives n_1) (not (chosen group-technical-electives n_0))
                 (increase (total-cost) 322581)))

  ; SEA 450 Corrosion: 3 credits / pass rate 0.93
  (:action take-sea-450-corrosion-as-choice-2
    :parameters ()
    :precondition (and (current stage_40) (passed sea-210-materials) (chosen group-technical-electives n_1))
    :effect (and (passed sea-450-corrosion) (current stage_41) (not (current stage_40)) (chosen group-technical-electives n_2) (not (chosen group-technical-electives n_1))
                 (increase (total-cost) 322581)))

  ; SEA 450 Corrosion: 3 credits / pass rate 0.93
  (:action take-sea-450-corrosion-as-choice-3
    :parameters ()
    :precondition (and (current stage_40) (passed sea-210-materials) (chosen group-technical-electives n_2))
    :effect (and (passed sea-450-corrosion) (current stage_41) (not (current stage_40)) (chosen group-technical-electives n_3) (not (chosen group-technical-electives n_2))
                 (increase (total-cost) 322581)))

  ; SEA 450 Corrosion: 3 credits / pass rate 0.93
  (:action take-sea-450-corrosion
    :parameters ()
    :precondition (and (current stage_40) (passed sea-210-materials))
    :effect (and (passed sea-450-corrosion) (current stage_41) (not (current stage_40))
                 (increase (total-cost) 322581)))

  (:action skip-sea-450-corrosion
    :parameters ()
    :precondition (and (current stage_40))
    :effect (and (current stage_41) (not (current stage_40))
                 (increase (total-cost) 0)))

  ; SEA 460 Computational Fluids: 3 credits / pass rate 0.84
  (:action take-sea-460-computational-fluids-as-choice-1
    :parameters ()
    :precondition (and (current stage_41) (passed sea-301-fluid-mechanics) (passed comp-230-numerical-methods) (chosen group-technical-electives n_0))
    :effect (and (passed sea-460-computational-fluids) (current stage_42) (not (current stage_41)) (chosen group-technical-electives n_1) (not (chosen group-technical-electives n_0))
                 (increase (total-cost) 357143)))

  ; SEA 460 Computational Fluids: 3 credits / pass rate 0.84
  (:action take-sea-460-computational-fluids-as-choice-2
    :parameters ()
    :precondition (and (current stage_41) (passed sea-301-fluid-mechanics) (passed comp-230-numerical-methods) (chosen group-technical-electives n_1))
    :effect (and (passed sea-460-computational-fluids) (current stage_42) (not (current stage_41)) (chosen group-technical-electives n_2) (not (chosen group-technical-electives n_1))
                 (increase (total-cost) 357143)))

  ; SEA 460 Computational Fluids: 3 credits / pass rate 0.84
  (:action take-sea-460-computational-fluids-as-choice-3
    :parameters ()
    :precondition (and (current stage_41) (passed sea-301-fluid-mechanics) (passed comp-230-numerical-methods) (chosen group-technical-electives n_2))
    :effect (and (passed sea-460-computational-fluids) (current stage_42) (not (current stage_41)) (chosen group-technical-electives n_3) (not (chosen group-technical-electives n_2))
                 (increase (total-cost) 357143)))

  ; SEA 460 Computational Fluids: 3 credits / pass rate 0.84
  (:action take-sea-460-computational-fluids
    :parameters ()
    :precondition (and (current stage_41) (passed sea-301-fluid-mechanics) (passed comp-230-numerical-methods))
    :effect (and (passed sea-460-computational-fluids) (current stage_42) (not (current stage_41))
                 (increase (total-cost) 357143)))

  (:action skip-sea-460-computational-fluids
    :parameters ()
    :precondition (and (current stage_41))
    :effect (and (current stage_42) (not (current stage_41))
                 (increase (total-cost) 0)))

  ; HIST 150 Maritime History: 3 credits / pass rate 0.96
  (:action take-hist-150-maritime-history-as-choice-1
    :parameters ()
    :precondition (and (current stage_42) (chosen group-humanities n_0))
    :effect (and (passed hist-150-maritime-history) (current stage_43) (not (current stage_42)) (chosen group-humanities n_1) (not (chosen group-humanities n_0))
                 (increase (total-cost) 312500)))

  ; HIST 150 Maritime History: 3 credits / pass rate 0.96
  (:action take-hist-150-maritime-history-as-choice-2
    :parameters ()
    :precondition (and (current stage_42) (chosen group-humanities n_1))
    :effect (and (passed hist-150-maritime-history) (current stage_43) (not (current stage_42)) (chosen group-humanities n_2) (not (chosen group-humanities n_1))
                 (increase (total-cost) 312500)))

  ; HIST 150 Maritime History: 3 credits / pass rate 0.96
  (:action take-hist-150-maritime-history
    :parameters ()
    :precondition (and (current stage_42))
    :effect (and (passed hist-150-maritime-history) (current stage_43) (not (current stage_42))
                 (increase (total-cost) 312500)))

  (:action skip-hist-150-maritime-history
    :parameters ()
    :precondition (and (current stage_42))
    :effect (and (current stage_43) (not (current stage_42))
                 (increase (total-cost) 0)))

  ; LAW 260 Law of the Sea: 3 credits / pass rate 0.92
  (:action take-law-260-law-of-the-sea-as-choice-1
    :parameters ()
    :precondition (and (current stage_43) (passed writ-101-academic-writing) (chosen group-humanities n_0))
    :effect (and (passed law-260-law-of-the-sea) (current stage_44) (not (current stage_43)) (chosen group-humanities n_1) (not (chosen group-humanities n_0))
                 (increase (total-cost) 326087)))

  ; LAW 260 Law of the Sea: 3 credits / pass rate 0.92
  (:action take-law-260-law-of-the-sea-as-choice-2
    :parameters ()
    :precondition (and (current stage_43) (passed writ-101-academic-writing) (chosen group-humanities n_1))
    :effect (and (passed law-260-law-of-the-sea) (current stage_44) (not (current stage_43)) (chosen group-humanities n_2) (not (chosen group-humanities n_1))
                 (increase (total-cost) 326087)))

  ; LAW 260 Law of the Sea: 3 credits / pass rate 0.92
  (:action take-law-260-law-of-the-sea
    :parameters ()
    :precondition (and (current stage_43) (passed writ-101-academic-writing))
    :effect (and (passed law-260-law-of-the-sea) (current stage_44) (not (current stage_43))
                 (increase (total-cost) 326087)))

  (:action skip-law-260-law-of-the-sea
    :parameters ()
    :precondition (and (current stage_43))
    :effect (and (current stage_44) (not (current stage_43))
                 (increase (total-cost) 0)))

  ; LIT 170 Sea Stories: 3 credits / pass rate 0.95
  (:action take-lit-170-sea-stories-as-choice-1
    :parameters ()
    :precondition (and (current stage_44) (chosen group-humanities n_0))
    :effect (and (passed lit-170-sea-stories) (current stage_45) (not (current stage_44)) (chosen group-humanities n_1) (not (chosen group-humanities n_0))
                 (increase (total-cost) 315789)))

  ; LIT 170 Sea Stories: 3 credits / pass rate 0.95
  (:action take-lit-170-sea-stories-as-choice-2
    :parameters ()
    :precondition (and (current stage_44) (chosen group-humanities n_1))
    :effect (and (passed lit-170-sea-stories) (current stage_45) (not (current stage_44)) (chosen group-humanities n_2) (not (chosen group-humanities n_1))
                 (increase (total-cost) 315789)))

  ; LIT 170 Sea Stories: 3 credits / pass rate 0.95
  (:action take-lit-170-sea-stories
    :parameters ()
    :precondition (and (current stage_44))
    :effect (and (passed lit-170-sea-stories) (current stage_45) (not (current stage_44))
                 (increase (total-cost) 315789)))

  (:action skip-lit-170-sea-stories
    :parameters ()
    :precondition (and (current stage_44))
    :effect (and (current stage_45) (not (current stage_44))
                 (increase (total-cost) 0)))

  ; GEOG 130 Oceans and Climate: 3 credits / pass rate 0.93
  (:action take-geog-130-oceans-and-climate
    :parameters ()
    :precondition (and (current stage_45))
    :effect (and (passed geog-130-oceans-and-climate) (current stage_46) (not (current stage_45))
                 (increase (total-cost) 322581)))

  ; SEA 290 Safety at Sea: 2 credits / pass rate 0.98
  (:action take-sea-290-safety-at-sea
    :parameters ()
    :precondition (and (current stage_46) (passed sea-100-ships-and-the-sea))
    :effect (and (passed sea-290-safety-at-sea) (current stage_47) (not (current stage_46))
                 (increase (total-cost) 204082)))

  ; SEA 390 Sea Practice: 2 credits / pass rate 0.99
  (:action take-sea-390-sea-practice
    :parameters ()
    :precondition (and (current stage_47) (passed sea-290-safety-at-sea) (passed sea-120-workshop-practice))
    :effect (and (passed sea-390-sea-practice) (current graduation) (not (current stage_47))
                 (increase (total-cost) 202020)))
)
