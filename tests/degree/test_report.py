import re
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

import planc
from planc.degree.report.export import degree_plan_csv
from planc.degree.report.layout import WIDTH, lay_out
from planc.degree.report.page import render_page
from planc.degree.rules import broken_rules, given_terms

from .support import FILES, known, solved_example, table
from .test_against_naive import solved, under_way


@pytest.fixture(scope="module")
def answers():
    return [solved_example(), *((known(seed)[0], solved(seed)) for seed in under_way()[:40])]


def along(points):
    t = np.linspace(0, 1, 60)[1:-1, None]
    weights = [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3]
    curves = (np.array(points[first : first + 4]) for first in range(0, len(points) - 1, 3))
    return np.concatenate([np.hstack(weights) @ curve for curve in curves])


def test_no_arrow_runs_behind_a_course_and_no_courses_overlap(answers):
    for degree, result in answers:
        lines = {key: 2 + place % 4 for place, key in enumerate(degree.by_key)}
        drawn = lay_out(degree, result.terms, result.critical_path, lines)
        corners = np.array([box[:2] for box in drawn.boxes.values()])
        size = np.array([(WIDTH, box.height) for box in drawn.boxes.values()])
        for one, other in combinations(drawn.boxes.values(), 2):
            assert (
                abs(one.x - other.x) >= WIDTH
                or abs(one.middle - other.middle) > (one.height + other.height) / 2
            )
        for arrow in drawn.arrows:
            points = along(arrow.points)
            offsets = points[:, None] - corners
            assert not ((offsets > 0) & (offsets < size)).all(axis=2).any(), arrow.link
            assert ((points >= 0) & (points <= (drawn.width, drawn.height))).all()


def test_the_page_shows_every_course_and_needs_no_other_file():
    degree, result = solved_example()
    page = render_page(degree, result)
    assert page.count('data-course="') == 45 and page.count('class="term"') == 7
    assert page.count('class="course critical') == len(result.critical_path) == 7
    assert len(re.findall(r'class="arrow [a-z ]*critical"', page)) == 6
    assert re.findall(r"(?:src|href)=\"([^\"]*)|url\(|@import", page) == ["data:,"]


def test_the_exported_plan_reads_back_and_is_legal(answers, tmp_path):
    for degree, result in answers:
        again = table(tmp_path, degree_plan_csv(degree, result.terms), credits=degree.credits)
        terms = given_terms(again)
        assert broken_rules(again, terms) == [] and all(terms)
        assert [again.credits_of(keys) for keys in terms] == result.term_credits
        assert sum(not course.name.startswith("No courses") for course in again.courses) == sum(
            map(len, result.terms)
        )


def test_odd_names_stay_text(cli, tmp_path):
    odd = FILES / "odd-names.csv"
    assert cli("degree", odd, "--engine", "milp", "--validate", "--out", tmp_path).code == 0
    page = (tmp_path / "p-odd-names.html").read_text()
    assert "&lt;script&gt;alert(1)" in page and page.count("<script>") == 1
    assert ",'=1+1," in (tmp_path / "p-odd-names-plan.csv").read_text()
    picture = planc.draw(planc.load(odd, rules="degree"), tmp_path / "plan.svg")
    assert {"$x_1$", "数学"} <= {*ElementTree.parse(picture).getroot().itertext()}
