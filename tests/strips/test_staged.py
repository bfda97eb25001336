"""Fast Downward's translator would look for invariants among the stages of split actions for minutes."""

from planc.planners.classical.task import PddlTask

DOMAIN = """
(define (domain sprinkle) (:requirements :adl :typing)
  (:types plot crop)
  (:predicates (at ?p - plot) (next ?p ?q - plot) (dry ?p - plot) (wet ?p - plot ?c - crop)
               (mixed ?p - plot) (sown ?p - plot))
  (:action step :parameters (?p ?q - plot) :precondition (and (at ?p) (next ?p ?q))
    :effect (and (not (at ?p)) (at ?q)))
  (:action sow :parameters (?p - plot ?c - crop) :precondition (and (at ?p) (not (sown ?p)) (not (mixed ?p)))
    :effect (and (sown ?p)
      (forall (?q - plot) (when (and (next ?p ?q) (dry ?q)) (and (not (dry ?q)) (wet ?q ?c))))
      (forall (?q - plot) (when (and (next ?p ?q) (not (dry ?q)) (not (wet ?q ?c))) (mixed ?q)))
      (forall (?q - plot ?d - crop)
        (when (and (next ?p ?q) (wet ?q ?d) (not (= ?c ?d))) (not (wet ?q ?d)))))))
"""
PLOTS = [(row, column) for row in range(3) for column in range(3)]
NEXT = [f"(next p{a}{b} p{c}{d})" for a, b in PLOTS for c, d in PLOTS if abs(a - c) + abs(b - d) == 1]
PROBLEM = f"""
(define (problem field) (:domain sprinkle)
  (:objects {" ".join(f"p{a}{b}" for a, b in PLOTS)} - plot oat rye - crop)
  (:init (at p00) {" ".join(f"(dry p{a}{b})" for a, b in PLOTS)} {" ".join(NEXT)})
  (:goal (and (sown p00) (sown p11))))
"""


def test_the_search_for_invariants_is_skipped_and_the_folder_says_how(cli, tmp_path):
    (domain := tmp_path / "d.pddl").write_text(DOMAIN)
    (problem := tmp_path / "p.pddl").write_text(PROBLEM)
    out, log, option = tmp_path / "out", tmp_path / "log", "--invariant-generation-max-candidates 0"
    assert not PddlTask(DOMAIN, PROBLEM).is_staged
    assert option in cli("strips", domain, problem, "--out", out).err
    assert option in (out / "README.md").read_text()
    assert cli("plan", out / "domain.pddl", out / "problem.pddl", "--json", "--log", log).json["value"] == 4
    assert option in log.read_text()
