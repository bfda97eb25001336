"""Markov decision processes on sparse arrays: values, a policy and an error bound."""

from .model import MDP
from .simulation import simulate
from .solution import Solution, Values
from .solver import evaluate, solve
from .stopping import PrecisionError

__all__ = ["MDP", "PrecisionError", "Solution", "Values", "evaluate", "simulate", "solve"]
