"""The files to hand to a student."""

from pathlib import Path

from ...core.result import Result
from ...files.output import write_file
from ..model import Degree
from .export import degree_plan_csv
from .page import render_page


def write_handout(degree: Degree, result: Result, stem: str | Path) -> tuple[Path, Path]:
    """Writes STEM.html and STEM-plan.csv."""
    page, plan = render_page(degree, result), degree_plan_csv(degree, result.terms)
    return write_file(f"{stem}.html", page), write_file(f"{stem}-plan.csv", plan)
