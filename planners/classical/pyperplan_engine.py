"""A script that runs pyperplan, which obeys no limit and so needs its own process.

Usage: python -P pyperplan_engine.py DOMAIN PROBLEM PLAN

It imports neither planc nor unified-planning. Their numerical libraries reserve hundreds of megabytes, and
under a memory limit they crash or never finish loading.
"""

import logging
import os
import sys
from pathlib import Path

NO_PLAN_EXISTS, OUT_OF_MEMORY = 11, 22  # as Fast Downward's


def _search(domain_file: str, problem_file: str, plan_file: str) -> int:
    from pyperplan.planner import HEURISTICS, SEARCHES, search_plan

    logging.basicConfig(level=logging.INFO, format="%(message)s", stream=sys.stdout)
    plan = search_plan(domain_file, problem_file, SEARCHES["gbf"], HEURISTICS["hff"])
    if plan is None:
        return NO_PLAN_EXISTS
    Path(plan_file).write_text("\n".join(step.name for step in plan), encoding="utf-8")
    return 0


if __name__ == "__main__":
    try:
        sys.exit(_search(*sys.argv[1:]))
    except MemoryError:
        os._exit(OUT_OF_MEMORY)  # anything else would need memory
