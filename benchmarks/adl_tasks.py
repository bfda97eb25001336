"""Tasks with quantifiers, conditional effects and derived predicates. Each is a domain and a problem."""

import random
from collections.abc import Iterable
from itertools import pairwise

Task = tuple[str, str]


def dial(digits: int) -> Task:
    """One `forall` effect over three variables."""
    return _task(
        """(:predicates (shows ?a ?b ?c))
        (:action turn :parameters () :effect
          (forall (?a ?b ?c) (when (shows ?a ?b ?c) (and (not (shows ?a ?b ?c)) (shows ?b ?c ?a)))))""",
        _each("d#", digits),
        ["(shows d0 d1 d2)"],
        "(shows d2 d0 d1)",
    )


def sprinkler(beds: int) -> Task:
    """Many independent conditional effects."""
    return _task(
        """(:types bed) (:predicates (sown ?b - bed) (wet ?b - bed))
        (:action sow :parameters (?b - bed) :effect (sown ?b))
        (:action water :parameters () :effect (forall (?b - bed) (when (sown ?b) (wet ?b))))""",
        f"{_each('b#', beds)} - bed",
        [],
        f"(and {_each('(wet b#)', 4)})",
    )


def stores(levels: int) -> Task:
    """Counters that conditional effects move along a static table."""
    change = """(forall (?old ?new - level) (when (and (holds {0} ?old) (next {1}))
      (and (not (holds {0} ?old)) (holds {0} ?new))))"""
    return _task(
        f"""(:types store level) (:constants l0 - level)
        (:predicates (holds ?s - store ?l - level) (next ?a ?b - level) (road ?a ?b - store))
        (:action carry :parameters (?a ?b - store) :precondition (and (road ?a ?b) (not (holds ?a l0)))
          :effect (and {change.format("?a", "?new ?old")} {change.format("?b", "?old ?new")}))""",
        f"{_each('s#', 5)} - store {' '.join(f'l{n}' for n in range(1, levels))} - level",
        [
            *(f"(next l{a} l{b})" for a, b in pairwise(range(levels))),
            *(f"(road s{a} s{b}) (holds s{b} l0)" for a, b in pairwise(range(5))),
            f"(holds s0 l{levels - 1})",
        ],
        "(holds s4 l6)",
    )


def lift(floors: int, riders: int) -> Task:
    """Quantifiers in a precondition and in the goal."""
    chance = random.Random(0)
    return _task(
        """(:types floor rider)
        (:predicates (on ?f - floor) (from ?r - rider ?f - floor) (to ?r - rider ?f - floor)
          (aboard ?r - rider) (served ?r - rider) (express ?r - rider))
        (:action go :parameters (?a ?b - floor)
          :precondition (and (on ?a) (forall (?r - rider) (imply (and (express ?r) (aboard ?r)) (to ?r ?b))))
          :effect (and (not (on ?a)) (on ?b)))
        (:action stop :parameters (?f - floor) :precondition (on ?f) :effect (forall (?r - rider) (and
          (when (and (aboard ?r) (to ?r ?f)) (and (not (aboard ?r)) (served ?r)))
          (when (and (from ?r ?f) (not (served ?r))) (aboard ?r)))))""",
        f"{_each('f#', floors)} - floor {_each('r#', riders)} - rider",
        ["(on f0) (express r0)"]
        + [
            "(from r{0} f{1}) (to r{0} f{2})".format(r, *chance.sample(range(floors), 2))
            for r in range(riders)
        ],
        "(forall (?r - rider) (served ?r))",
    )


def pipes(side: int) -> Task:
    """A recursive derived predicate, which is also negated."""
    cells = [(x, y) for x in range(side) for y in range(side)]
    joins = [
        f"(pipe c{x}-{y} c{a}-{b}) (pipe c{a}-{b} c{x}-{y})"
        for x, y in cells
        for a, b in ((x + 1, y), (x, y + 1))
        if max(a, b) < side
    ]
    return _task(
        """(:predicates (pipe ?a ?b) (spring ?a) (open ?a) (wet ?a))
        (:derived (wet ?b) (or (spring ?b) (exists (?a) (and (wet ?a) (open ?a) (pipe ?a ?b)))))
        (:action open :parameters (?a) :precondition (and (wet ?a) (not (open ?a))) :effect (open ?a))""",
        " ".join(f"c{x}-{y}" for x, y in cells),
        ["(spring c0-0)", *joins],
        f"(and (wet c{side - 1}-{side - 1}) (not (wet c0-{side - 1})))",
    )


def tolls(towns: int) -> Task:
    """A long problem file: a cost for each of many roads, and a disjunction."""
    chance = random.Random(0)
    roads = [(a, b) for a in range(towns) for b in chance.sample(range(towns), 40) if a != b]
    return _task(
        """(:predicates (at ?a) (road ?a ?b) (ferry ?a ?b)) (:functions (total-cost) (toll ?a ?b))
        (:action go :parameters (?a ?b) :precondition (and (at ?a) (or (road ?a ?b) (ferry ?a ?b)))
          :effect (and (not (at ?a)) (at ?b) (increase (total-cost) (toll ?a ?b))))""",
        _each("t#", towns),
        ["(at t0) (= (total-cost) 0)"]
        + [
            f"({chance.choice(['road', 'ferry'])} t{a} t{b}) (= (toll t{a} t{b}) {chance.randint(1, 99)})"
            for a, b in roads
        ],
        "(at t1)",
        "(:metric minimize (total-cost))",
    )


def script(lines: int) -> Task:
    """A long domain file: one action for each line of a program, each with conditional effects."""
    actions = "\n".join(
        f"""(:action line{n} :parameters (?r) :precondition (line{n})
          :effect (and (not (line{n})) (line{n + 1})
          (forall (?s) (when (and (set ?s) (next ?s ?r)) (and (not (set ?s)) (set ?r))))))"""
        for n in range(lines)
    )
    return _task(
        f"(:predicates (set ?r) (next ?r ?s) {_each('(line#)', lines + 1)}) {actions}",
        _each("r#", 6),
        ["(line0) (set r0)", *(f"(next r{a} r{b})" for a, b in pairwise(range(6)))],
        f"(and (line{lines}) (set r5))",
    )


def relays(switches: int) -> Task:
    """A ground domain, as other compilers write them: thousands of conditional effects, and no variable."""
    chance = random.Random(0)

    def action(number: int) -> str:
        pairs = (chance.sample(range(switches), 2) for _ in range(20))
        effects = " ".join(f"(when (on{a}) (on{b}))" for a, b in pairs)
        return f"(:action throw{number} :parameters () :effect (and {effects}))"

    actions = "\n".join(map(action, range(switches)))
    return _task(f"(:predicates {_each('(on#)', switches)}) {actions}", "", ["(on0)"], "(on1)")


def _each(pattern: str, count: int) -> str:
    return " ".join(pattern.replace("#", str(number)) for number in range(count))


def _task(domain: str, objects: str, init: Iterable[str], goal: str, metric: str = "") -> Task:
    facts = "\n".join(init)
    return (
        f"(define (domain d) (:requirements :adl :derived-predicates :action-costs)\n{domain})",
        f"(define (problem p) (:domain d) (:objects {objects}) (:init {facts}) (:goal {goal}) {metric})",
    )
