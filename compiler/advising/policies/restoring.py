"""A policy from the data of its file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..exact.policy import ExactPolicy
from ..exact.solver import ExactSolver
from ..mdp.process import Process
from ..model import Curriculum
from .plan_policy import PlanPolicy
from .policy import IdlePolicy, Policy


def restore_policy(curriculum: Curriculum, data: Mapping[str, Any]) -> Policy:
    process = Process(curriculum, data["courses"])
    if process.names != data["courses"]:
        raise ValueError
    if data["kind"] == "plan":
        return PlanPolicy(process, bool(data["fills"]))
    if data["kind"] == "exact":
        return ExactPolicy(ExactSolver.from_data(process, data))
    if data["kind"] == "index":
        from .index_kernels import Knobs
        from .index_policy import IndexPolicy

        waits, favour = (data[name].reshape(process.size) for name in ("waits", "favour"))
        knobs = Knobs(**{name: float(setting) for name, setting in data["knobs"].items()})
        return IndexPolicy(process, waits.astype(np.int64), favour.astype(float), knobs)
    return {"idle": IdlePolicy}[data["kind"]](process)
