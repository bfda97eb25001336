"""Real degrees: what to take each term, and how long graduating takes, under a university's rules."""

from .model import Course, Degree
from .requirements import Requirement
from .requisites import AllOf, AnyOf, all_of, any_of
from .seasons import Season

__all__ = ["AllOf", "AnyOf", "Course", "Degree", "Requirement", "Season", "all_of", "any_of"]
