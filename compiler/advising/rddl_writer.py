"""A curriculum as an RDDL instance."""

import re

import numpy as np

from ..files.rendering import identifier, identifiers, render
from .model import Curriculum

ACTIONS = {2014: "takeCourse", 2018: "take-course"}
_NAME = re.compile(r"(?!.*__)[A-Za-z]([\w-]*[A-Za-z0-9])?", re.ASCII)
# The language's keywords and the two domains' own names.
_RESERVED = frozenset(
    """
    action-fluent action-preconditions argmax argmin bool case cdfs cholesky col cpfs default derived-fluent
    det discount domain else exists false forall horizon if init-state instance int interm-fluent inverse
    level max-nondef-actions neg-inf non-fluent non-fluents object objects observ-fluent otherwise
    param-fluent pinverse policy pos-inf pvariables real requirements reward row state-action-constraints
    state-fluent state-invariants switch terminal terminate-when termination then true types
    Bernoulli Beta Binomial Cauchy ChiSquare DiracDelta Dirichlet Discrete Exponential Gamma Geometric
    Gompertz Gumbel KronDelta Kumaraswamy Laplace Multinomial MultivariateNormal MultivariateStudent
    NegativeBinomial Normal Pareto Poisson Student Uniform UnnormDiscrete Weibull
    course passed taken takeCourse take-course PREREQ PRIOR_PROB_PASS PRIOR_PROB_PASS_NO_PREREQ COURSE_COST
    COURSE_RETAKE_COST COURSES_PER_SEMESTER PROGRAM_REQUIREMENT PROGRAM_INCOMPLETE_PENALTY
    """.split()  # noqa: SIM905
)


def edition_of(curriculum: Curriculum) -> int:
    """The 2018 domain has one pair of fees for all courses, so other curricula need that of 2014."""
    fees = {(course.cost, course.retake_cost) for course in curriculum.courses}
    return curriculum.edition if len(fees) == 1 else 2014


def rddl_names(curriculum: Curriculum) -> dict[str, str]:
    """Each course's object: its own name wherever RDDL allows that."""
    kept = {name: name for name in curriculum.by_name if _NAME.fullmatch(name) and name not in _RESERVED}
    others = (name for name in curriculum.by_name if name not in kept)
    # pyRDDLGym splits its keys at double underscores. This swap cannot make two names alike.
    escaped = {name: name.replace("%", "%%").replace("_", "% ") for name in others}
    renamed = identifiers(escaped.values(), _RESERVED | kept.keys())
    return kept | {name: renamed[text] for name, text in escaped.items()}


def instance_text(curriculum: Curriculum) -> str:
    return render(
        "advising/instance.rddl.j2",
        curriculum=curriculum,
        title=identifier(curriculum.name.replace("_", " ")),
        edition=edition_of(curriculum),
        names=rddl_names(curriculum),
        number=_number,
    )


def _number(value: float) -> str:
    """RDDL has no exponents."""
    return np.format_float_positional(value + 0.0, trim="0")
