; planc generate logistics --cities 3 --trucks 2 --packages 3 --seed 0
(define (problem logistics-3-2-3-seed-0)
  (:domain logistics)
  (:objects
    city1 city2 city3 - city
    truck1 truck2 - truck
    package1 package2 package3 - package
  )
  (:init
    (truck-at truck1 city2)
    (truck-at truck2 city2)
    (package-at package1 city1)
    (package-at package2 city3)
    (package-at package3 city2)
  )
  (:goal (and
    (package-at package1 city2)
    (package-at package2 city2)
    (package-at package3 city3)
  ))
)
