"""Any probabilistic PDDL task: expected-cost PDDL, a policy, and its value with bounds."""

from .model import PpddlProblem

__all__ = ["PpddlProblem"]
