"""The files to hand to a student."""

from pathlib import Path

from ...core.result import Result
from ..model import Degree
from .export import degree_plan_csv
from .page import render_page


def handout_files(degree: Degree, result: Result, stem: str | Path) -> dict[Path, str]:
    """The texts of STEM.html and STEM-plan.csv."""
    page, plan = render_page(degree, result), degree_plan_csv(degree, result.terms)
    return {Path(f"{stem}.html"): page, Path(f"{stem}-plan.csv"): plan}
