"""Academic Advising, of the IPC 2014 and 2018."""

from .model import Course, Curriculum

__all__ = ["Course", "Curriculum"]
