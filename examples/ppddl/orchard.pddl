; A grower earns 40 for a basket with fruit from every tree. Each day of waiting costs 2: every green tree
; may ripen, and every ripe one may lose its fruit to the birds, each by a draw of its own. A net keeps
; them off. It is not known beforehand whether the pear is ripe.
(define (domain orchard)
  (:requirements :adl :probabilistic-effects :rewards)
  (:types tree)
  (:predicates (ripe ?t - tree) (bare ?t - tree) (netted) (picked))

  (:action wait
    :effect (and (decrease (reward) 2)
                 (forall (?t - tree)
                   (and (when (and (not (ripe ?t)) (not (bare ?t))) (probabilistic 1/2 (ripe ?t)))
                        (when (and (ripe ?t) (not (netted)))
                          (probabilistic 1/5 (and (not (ripe ?t)) (bare ?t))))))))

  (:action put-up-net
    :precondition (not (netted))
    :effect (and (decrease (reward) 7) (netted)))

  (:action pick
    :precondition (forall (?t - tree) (ripe ?t))
    :effect (and (decrease (reward) 1) (picked))))

(define (problem two-trees)
  (:domain orchard)
  (:objects pear plum - tree)
  (:init (probabilistic 1/4 (ripe pear)))
  (:goal (picked))
  (:goal-reward 40)
  (:metric maximize (reward)))
