; advising-2018/01, compiled by planc: 6 of 15 courses, ordered encoding, penalty 5.
;
; Cost scale: 10000. Divide a plan's cost by it to get expected fees plus penalties,
; at one course a semester and with no horizon. Each cost is rounded to the nearest integer.
; The MDP has 1 course(s) a semester and a horizon of 20.
(define (problem advising-2018-01)
  (:domain advising-ordered)

  (:objects
    c0001 c0002 c0101 c0200 c0202 c0300 graduation - course
    c0002--with-0 - offer
    c0202--with-0 c0202--with-1 - offer
    c0001--with-0 - offer
    c0101--with-0 c0101--with-1 c0101--with-2 - offer
    c0200--with-0 c0200--with-1 c0200--with-2 - offer
    c0300--with-0 c0300--with-1 - offer
  )

  (:init
    (= (total-cost) 0)
    (current c0002)

    ; c0002: required, fee 0, then 0 a retake
    (next c0002 c0202)
    (offer-for c0002--with-0 c0002) (assumes-0 c0002--with-0) (= (expected-cost c0002--with-0) 74627)  ; chance 0.67

    ; c0202: required, fee 0, then 0 a retake
    (next c0202 c0001)
    (prerequisite c0002 c0202)
    (offer-for c0202--with-0 c0202) (assumes-0 c0202--with-0) (= (expected-cost c0202--with-0) 208333)  ; chance 0.24
    (offer-for c0202--with-1 c0202) (assumes-1 c0202--with-1) (= (expected-cost c0202--with-1) 80645)  ; chance 0.62

    ; c0001: required, fee 0, then 0 a retake
    (next c0001 c0101)
    (offer-for c0001--with-0 c0001) (assumes-0 c0001--with-0) (= (expected-cost c0001--with-0) 90909)  ; chance 0.55

    ; c0101: required, fee 0, then 0 a retake
    (next c0101 c0200)
    (prerequisite c0001 c0101) (prerequisite c0002 c0101)
    (before c0001 c0002)
    (offer-for c0101--with-0 c0101) (assumes-0 c0101--with-0) (= (expected-cost c0101--with-0) 111111)  ; chance 0.45
    (offer-for c0101--with-1 c0101) (assumes-1 c0101--with-1) (= (expected-cost c0101--with-1) 78947)  ; chance 0.6333
    (offer-for c0101--with-2 c0101) (assumes-2 c0101--with-2) (= (expected-cost c0101--with-2) 61224)  ; chance 0.8167

    ; c0200: optional, fee 0, then 0 a retake
    (next c0200 c0300) (optional c0200)
    (prerequisite c0001 c0200) (prerequisite c0101 c0200)
    (before c0001 c0101)
    (offer-for c0200--with-0 c0200) (assumes-0 c0200--with-0) (= (expected-cost c0200--with-0) 357143)  ; chance 0.14
    (offer-for c0200--with-1 c0200) (assumes-1 c0200--with-1) (= (expected-cost c0200--with-1) 117187)  ; chance 0.4267
    (offer-for c0200--with-2 c0200) (assumes-2 c0200--with-2) (= (expected-cost c0200--with-2) 70093)  ; chance 0.7133

    ; c0300: required, fee 0, then 0 a retake
    (next c0300 graduation)
    (prerequisite c0200 c0300)
    (offer-for c0300--with-0 c0300) (assumes-0 c0300--with-0) (= (expected-cost c0300--with-0) 217391)  ; chance 0.23
    (offer-for c0300--with-1 c0300) (assumes-1 c0300--with-1) (= (expected-cost c0300--with-1) 81301)  ; chance 0.615
  )

  (:goal (and
    (passed c0002)
    (passed c0202)
    (passed c0001)
    (passed c0101)
    (passed c0300)
    (current graduation)))

  (:metric minimize (total-cost)))
