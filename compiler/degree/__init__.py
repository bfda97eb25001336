"""Real degrees: what to take each term, and how long graduating takes, under a university's rules."""

from .model import Course, Degree
from .requisites import AllOf, AnyOf, all_of, any_of

__all__ = ["AllOf", "AnyOf", "Course", "Degree", "all_of", "any_of"]
