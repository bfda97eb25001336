"""Any discrete RDDL domain, solved from the domain file itself."""

from .model import RddlProblem

__all__ = ["RddlProblem"]
