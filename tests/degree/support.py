import random
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path

import planc
from planc.degree import Course, Degree, Requirement, Season, all_of, any_of

from .naive import Naive

FILES = Path(__file__).parent / "files"
EXAMPLE = Path(__file__).parents[2] / "examples" / "degree.csv"


def table(tmp_path, text, **keywords):
    path = tmp_path / "degree.csv"
    path.write_text(text, encoding="utf-8")
    return planc.load(path, rules="degree", **keywords)


def warnings_of(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        value = call()
    return value, [str(warning.message) for warning in caught]


@cache
def solved_example():
    degree = planc.load(EXAMPLE, rules="degree")
    return degree, planc.solve(degree, engine="milp")


def random_degree(seed, size=6):
    """With seasons, alternatives, groups and both kinds of corequisite. Some cannot be finished."""
    draw = random.Random(seed)
    keys = list("abcdefghij"[: draw.randint(size - 2, size)])
    system = draw.choice(["semester", "quarter"])
    seasons = ["Fall", "Spring", *["Winter"] * (system == "quarter")]
    has_seasons, rates = draw.random() < 0.5, draw.choice([[0.8], [0.5, 0.7, 0.95, 1.0], [0.4, 0.9], [1.0]])

    def requisite(among, depth=2):
        if not depth or draw.random() < 0.5:
            return draw.choice(among)
        return draw.choice([all_of, any_of, any_of])([requisite(among, depth - 1) for _ in range(2)])

    courses = []
    for place, key in enumerate(keys):
        others = [other for other in keys if other != key]
        earlier = others if draw.random() < 0.1 else keys[:place]
        groups = tuple(group for group in "GH" if draw.random() < 0.3)
        courses.append(
            Course(
                key,
                credits=draw.choice([0, 1, 1.5, 2, 3, 3, 3, 4]),
                pass_probability=draw.choice(rates),
                prerequisites=requisite(earlier) if earlier and draw.random() < 0.5 else all_of([]),
                corequisites=requisite(others, 1) if draw.random() < 0.2 else all_of([]),
                strict_corequisites=(draw.choice(others),) if draw.random() < 0.1 else (),
                offered=(*draw.sample(seasons, draw.randint(1, 2)),) * (has_seasons and draw.random() < 0.5),
                required=draw.random() < (0.15 if groups else 0.7),
                groups=groups,
                passed=draw.random() < 0.07,
            )
        )
    sizes = {group: sum(group in course.groups for course in courses) for group in "GH"}
    choose = {group: draw.randint(1, size) for group, size in sizes.items() if size}
    return Degree(tuple(courses), choose, draw.choice([4, 5, 7, 9]), system, draw.choice(seasons))


def random_major(seed):
    """A random degree with tables of requirements and a student's own calendar, in any combination."""
    draw, plain = random.Random(-seed), random_degree(seed, 5)
    keys, done = [course.key for course in plain.courses], draw.choice([0, 0, 1, 2])

    def sometimes(chance, value, otherwise=None):
        return value if draw.random() < chance else otherwise

    def requirement(name, depth):
        parts = tuple(
            requirement(f"{name}.{n}", depth - 1) for n in range(sometimes(0.35 * bool(depth), 2, 0))
        )
        courses = tuple(draw.sample(keys, draw.randint(0, 1) if parts else draw.randint(1, 3)))
        in_credits = draw.random() < 0.35
        need = draw.choice([2, 3, 4.5]) if in_credits else draw.choice([None, 1, 1, 1, len(courses) // 2])
        due = sometimes(0.12, done + draw.randint(1, 3))
        return Requirement(name, courses, parts, need, in_credits, draw.random() < 0.2, due)

    has_summer, has_years = draw.random() < 0.25, draw.random() < 0.15
    calendar = (*map(Season, plain.seasons), Season("Summer", draw.choice([None, 3]))) * has_summer
    offers = ["Summer"] * has_summer + ["Fall of odd years", "Spring of even years"] * has_years
    courses = (
        replace(
            course,
            required=course.required and draw.random() < 0.25,
            groups=sometimes(0.15, course.groups, ()),
            offered=sometimes(0.25, (*draw.sample(offers, min(1, len(offers))),), course.offered),
            passed=draw.random() < 0.1,
            after_credits=sometimes(0.12, draw.choice([2, 3, 5]), 0),
            earliest_term=sometimes(0.1, done + draw.randint(1, 3)),
            pinned_term=sometimes(0.05, done + draw.randint(1, 3)),
            excludes=sometimes(0.1, (draw.choice([key for key in keys if key != course.key]),), ()),
        )
        for course in plain.courses
    )
    courses, tables = tuple(courses), draw.choice([["major"], ["major", "major"], ["major", "minor"]])
    return replace(
        plain,
        courses=courses,
        choose={group: 1 for course in courses for group in course.groups},
        calendar=calendar,
        start_year=draw.choice([2026, 2027]) if has_years else None,
        terms_done=done,
        term_credits=sometimes(0.25, {done + draw.randint(1, 3): draw.choice([0, 3, 10])}, {}),
        requirements=tuple(replace(requirement(f"R{n}", 2), table=own) for n, own in enumerate(tables)),
        most_shared=draw.choice([None, 0, 1]),
    )


@cache
def known(seed):
    """A random degree, and its naive solver. From 1000 on it has requirements."""
    degree = random_degree(seed) if seed < 1000 else random_major(seed)
    return degree, Naive(degree)
