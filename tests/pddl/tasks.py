"""Short ways to write a PDDL task in a test."""

from pathlib import Path

from planc.planners.classical.task import PddlTask

EXAMPLES = Path(__file__).parents[2] / "examples"
LAMPS = (EXAMPLES / "lamps-domain.pddl", EXAMPLES / "lamps.pddl")
# Three toggles at 1 and two walks at 3. The attic is as dark, but a walk further.
LAMPS_PLAN = [
    "(toggle lantern hall)",
    "(walk hall stairs)",
    "(toggle sconce stairs)",
    "(walk stairs study)",
    "(toggle desk-lamp study)",
]
LAMPS_COST = 9
BOARD = 'grid = """\nO.G\n.S.\n"""\n[tiles]\n3 = 2\n7 = 1\n6 = 1\n9 = 1\n'
BOARD_COST = 12  # the junction 7 beside the start, and a corner each on the gold and the silver
METRIC = "(:metric minimize (total-cost))"


def pddl(domain, problem):
    return PddlTask(f"(define (domain d)\n{domain})", f"(define (problem t) (:domain d)\n{problem})")


def files(folder, task):
    paths = folder / "d.pddl", folder / "p.pddl"
    for path, text in zip(paths, (task.domain, task.problem), strict=True):
        path.write_text(text, encoding="utf-8")
    return paths


def roads(lengths, goal="z"):
    """A journey from `a`, given the length of each one-way road, such as {"ab": 2}."""
    places = sorted({place for road in lengths for place in road} | {goal})
    values = " ".join(f"(= (length {start} {end}) {length})" for (start, end), length in lengths.items())
    return pddl(
        """(:predicates (at ?x)) (:functions (total-cost) (length ?x ?y))
        (:action go :parameters (?x ?y) :precondition (at ?x)
          :effect (and (not (at ?x)) (at ?y) (increase (total-cost) (length ?x ?y))))""",
        f"(:objects {' '.join(places)}) (:init (at a) {values}) (:goal (at {goal})) {METRIC}",
    )
