"""planc against scikit-decide's iLAO* with h^max, on PPDDL problems whose goal can be reached surely.

scikit-decide needs an older Gymnasium than planc's tests do, so give it an environment of its own:

    python -m venv /tmp/rival && /tmp/rival/bin/pip install ".[scikit-decide]"
    python benchmarks/ppddl_rival.py --python /tmp/rival/bin/python PROBLEM.pddl ...

Both are timed as whole processes, in CPU seconds. planc's kernels are compiled before the clock starts.
"""

import argparse
import json
import re
import resource
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import measure, measure_planc, print_table

EXAMPLE = Path(__file__).parents[1] / "examples" / "ppddl" / "courier.pddl"


def solve_with_scikit_decide(problem: Path, seconds: int) -> None:
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
    from skdecide.hub.domain.pddl import PPDDLDomain
    from skdecide.hub.domain.pddl.heuristics import HMax
    from skdecide.hub.solver.ilaostar import ILAOstar

    with TemporaryDirectory() as folder:
        domain = PPDDLDomain(*separate_files(problem, Path(folder)))
    with ILAOstar(domain_factory=lambda: domain, heuristic=HMax(domain.task)()) as solver:
        solver.solve()
        value = solver.get_utility(domain.get_initial_state()).cost
    print(json.dumps({"value": value}))


def separate_files(problem: Path, folder: Path) -> tuple[str, str]:
    text = re.sub(";.*", "", problem.read_text())
    start = re.search(r"\(\s*define\s*\(\s*problem", text).start()
    (folder / "domain.pddl").write_text(text[:start].strip() or problem.with_name("domain.pddl").read_text())
    (folder / "problem.pddl").write_text(text[start:])
    return str(folder / "domain.pddl"), str(folder / "problem.pddl")


def compare(problem: Path, python: str, seconds: int) -> list[str]:
    ours = measure_planc("solve", problem, "--objective", "goal", "--json")
    theirs = measure(python, __file__, "--as-rival", "--seconds", seconds, problem)
    [answer] = ours.records or [{"status": "failed", "value": None}]
    our_value = f"{answer['value']:.4f}" if answer["status"] == "optimal" else answer["status"]
    ratio = f"{theirs.cpu_seconds / ours.cpu_seconds:.1f}" if answer["status"] == "optimal" else ""
    if theirs.code == 0:
        their_value = f"{json.loads(theirs.output.splitlines()[-1])['value']:.4f}"
    elif theirs.cpu_seconds >= seconds - 1:
        their_value, ratio = "unfinished", ratio and f"over {ratio}"
    else:
        their_value, ratio = "failed", ""
    name = "/".join(problem.with_suffix("").parts[-3:])
    return [name, our_value, f"{ours.cpu_seconds:.1f}", their_value, f"{theirs.cpu_seconds:.1f}", ratio]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("problems", nargs="+", type=Path)
    parser.add_argument("--python", default=sys.executable, help="an interpreter that has scikit-decide")
    parser.add_argument("--seconds", type=int, default=30, help="of CPU, for each run of scikit-decide")
    parser.add_argument("--as-rival", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.as_rival:
        solve_with_scikit_decide(given.problems[0], given.seconds)
        return
    measure_planc("solve", EXAMPLE)
    print_table(
        ["Task", "planc", "CPU s", "scikit-decide", "CPU s", "Times faster"],
        (compare(problem, given.python, given.seconds) for problem in given.problems),
    )


if __name__ == "__main__":
    main()
