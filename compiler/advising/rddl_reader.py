"""Academic Advising instances in RDDL, of either edition."""

from collections.abc import Mapping
from typing import Any, Literal

from ..errors import expected_one_of, shown
from ..files.source import Source
from ..rddl import instance as rddl
from .model import MAX_AMOUNT, Course, Curriculum

# The folder of each edition's domain and instances.
COMPETITIONS = {2014: "IPPC2014/AcademicAdvising/MDP", 2018: "IPPC2018/AcademicAdvising"}

_EDITIONS: dict[str, Literal[2014, 2018]] = {"academic_advising_mdp": 2014, "academic-advising_mdp": 2018}
_FEES = {"COURSE_COST": "cost", "COURSE_RETAKE_COST": "retake_cost"}
# How many courses each fluent takes. A fee is per course in 2014 and common in 2018; both forms are read.
_NON_FLUENTS = {
    "PREREQ": (2,),
    "PRIOR_PROB_PASS": (1,),
    "PRIOR_PROB_PASS_NO_PREREQ": (1,),
    "PROGRAM_REQUIREMENT": (1,),
    "COURSE_COST": (0, 1),
    "COURSE_RETAKE_COST": (0, 1),
    "PROGRAM_INCOMPLETE_PENALTY": (0,),
    "COURSES_PER_SEMESTER": (0,),
}
_STATE_FLUENTS = {"passed": (1,), "taken": (1,)}


def read_rddl(source: Source) -> Curriculum:
    instance = rddl.read_instance(source)
    if instance.domain not in _EDITIONS:
        raise source.error(expected_one_of("an advising domain", instance.domain, _EDITIONS))
    for kind in instance.objects.keys() - {"course"}:
        raise source.error(f"expected objects of type course, found type {kind}")
    fields: dict[str, dict[str, Any]] = {
        name: {"prerequisites": []} for name in instance.objects.get("course", ())
    }
    _check_facts(source, instance.non_fluents, "a non-fluent", _NON_FLUENTS, fields)
    _check_facts(source, instance.init_state, "a state fluent", _STATE_FLUENTS, fields)
    common: dict[str, float] = {}
    priors: dict[tuple[str, str], float] = {}
    for fact in instance.non_fluents:
        if not fact.arguments:
            common[fact.name] = _slots(instance, fact) if "SEMESTER" in fact.name else _amount(instance, fact)
            continue
        name = fact.arguments[-1]
        if fact.name in _FEES:
            fields[name][_FEES[fact.name]] = _amount(instance, fact)
        elif fact.name == "PROGRAM_REQUIREMENT":
            fields[name]["required"] = instance.truth(fact)
        elif fact.name != "PREREQ":
            priors[fact.name, name] = instance.number(fact, "a probability in [0, 1]", 0, 1)
        elif instance.truth(fact):
            fields[name]["prerequisites"].append(fact.arguments[0])
    for fact in instance.init_state:
        fields[fact.arguments[0]][fact.name] = instance.truth(fact)
    common_fees: dict[str, Any] = {
        field: common[fluent] for fluent, field in _FEES.items() if fluent in common
    }
    courses = []
    for name, own in fields.items():
        prior = priors.get(("PRIOR_PROB_PASS" if own["prerequisites"] else "PRIOR_PROB_PASS_NO_PREREQ", name))
        courses.append(Course(name, pass_probability=prior, **(common_fees | own)))
    edition = _EDITIONS[instance.domain]
    limits = [common.get("COURSES_PER_SEMESTER", 1 if edition == 2018 else None), instance.max_nondef_actions]
    per_semester = min((int(limit) for limit in limits if limit is not None), default=len(courses) or 1)
    penalty = common.get("PROGRAM_INCOMPLETE_PENALTY", Curriculum.penalty)
    return Curriculum(tuple(courses), per_semester, instance.horizon, penalty, source.name, edition)


def _check_facts(
    source: Source,
    facts: tuple[rddl.Fact, ...],
    what: str,
    arities: Mapping[str, tuple[int, ...]],
    courses: Any,
) -> None:
    for fact in facts:
        if fact.name not in arities:
            raise source.error(expected_one_of(what, fact.name, arities), fact.line)
        if len(fact.arguments) not in arities[fact.name]:
            count = " or ".join(map(str, arities[fact.name]))
            message = (
                f"expected {count} course(s) after {fact.name}, found {shown(', '.join(fact.arguments))}"
            )
            raise source.error(message, fact.line)
        for name in fact.arguments:
            if name not in courses:
                raise source.error(expected_one_of("a declared course", name, courses), fact.line)


def _amount(instance: rddl.Instance, fact: rddl.Fact) -> float:
    """RDDL writes fees and the penalty as negative rewards."""
    return abs(instance.number(fact, f"a negative reward (0 to {-MAX_AMOUNT:g})", -MAX_AMOUNT, 0))


def _slots(instance: rddl.Instance, fact: rddl.Fact) -> float:
    slots = instance.number(fact, "a whole number of at least 1", 1)
    if not slots.is_integer():
        raise instance.source.error(f"expected a whole number for {fact.name}, found {slots:g}", fact.line)
    return slots
