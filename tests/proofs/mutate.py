"""Breaks each place that claims a proof, and checks that its test fails.

docs/maintainers/proof-tests.md explains it.

Usage: mutate.py [--list] [TOPIC or words of a claim ...]
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tomllib
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PACKAGES = {"compiler": "planc", "planners": "planc/planners", "templates": "planc/templates"}
SETS_A_PROOF = re.compile(r"(?<!is )(?<!is not )Status\.(OPTIMAL|UNSOLVABLE)\b|\b(lower|upper|lower_bound)=")
SECONDS = 600  # for the tests of one mutation


@dataclass(frozen=True)
class Mutation:
    topic: str
    lie: str  # what the broken code would claim
    file: str
    old: str
    new: str
    test: str

    def in_package(self, copy):
        top, _, rest = self.file.partition("/")
        return copy / PACKAGES[top] / rest


def read_lists():
    """The mutations, and the files that only pass a proof on."""
    mutations, passing_on = [], set()
    for path in sorted(HERE.glob("*.toml")):
        table = tomllib.loads(path.read_text(encoding="utf-8"))
        mutations += [Mutation(path.stem, **entry) for entry in table.get("mutation", [])]
        passing_on |= set(table.get("proves_nothing", {}))
    return mutations, passing_on


def gaps(mutations, passing_on):
    """Where the lists and the code have drifted apart."""
    for mutation in mutations:
        path = ROOT / mutation.file
        if (count := path.read_text(encoding="utf-8").count(mutation.old) if path.exists() else 0) != 1:
            yield f"{mutation.file}: expected {mutation.old!r} once, found it {count} times"
        test_file, _, name = mutation.test.partition("::")
        if not (ROOT / test_file).exists() or (
            name and name.split("[")[0] not in (ROOT / test_file).read_text()
        ):
            yield f"{mutation.test}: no such test"
    listed = passing_on | {mutation.file for mutation in mutations}
    for path in sorted(path for folder in PACKAGES for path in (ROOT / folder).rglob("*.py")):
        name = path.relative_to(ROOT).as_posix()
        if name not in listed and SETS_A_PROOF.search(path.read_text(encoding="utf-8")):
            yield f"{name}: sets a status or a bound, and is in no list"


def run_tests(copy, tests):
    """pytest's exit code on the copy of the package, and its first failure."""
    command = [sys.executable, "-m", "pytest", "-qx", "--tb=no", "-rfE", "-p", "no:cacheprovider", *tests]
    settings = os.environ | {"PYTHONPATH": str(copy), "PYTHONDONTWRITEBYTECODE": "1", "COLUMNS": "200"}
    try:
        run = subprocess.run(command, cwd=ROOT, env=settings, capture_output=True, text=True, timeout=SECONDS)
    except subprocess.TimeoutExpired:
        return None, "no end in time"
    failure = re.search(r"^(FAILED|ERROR) (.*)", run.stdout, re.MULTILINE)
    return run.returncode, failure[2] if failure else run.stdout.strip().rpartition("\n")[2]


def is_caught(mutation, copy):
    path = mutation.in_package(copy)
    if not path.exists() or (source := path.read_text(encoding="utf-8")).count(mutation.old) != 1:
        return False
    path.write_text(source.replace(mutation.old, mutation.new), encoding="utf-8")
    code, failure = run_tests(copy, [mutation.test])
    shutil.copy2(ROOT / mutation.file, path)
    # A mutation that cannot even run shows nothing about the test.
    caught = code == 1 and not re.search(r" - (Name|Syntax|Import|Attribute)Error", failure)
    print(
        f"{'caught' if caught else 'MISSED'}  {mutation.topic}: {mutation.lie}\n        {failure}", flush=True
    )
    return caught


def try_all(mutations, check_first):
    with TemporaryDirectory(prefix="planc-mutations-") as folder:
        copy = Path(folder)
        for source, package in PACKAGES.items():
            shutil.copytree(ROOT / source, copy / package)
        if check_first:
            code, failure = run_tests(copy, dict.fromkeys(mutation.test for mutation in mutations))
            if code != 0:
                sys.exit(f"the tests fail before any mutation: {failure}")
        return sum(is_caught(mutation, copy) for mutation in mutations)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("words", nargs="*", help="topics, or words of a claim; all by default")
    parser.add_argument(
        "--list", action="store_true", help="list the places and their tests, and run nothing"
    )
    parser.add_argument("--known-green", action="store_true", help="skip the run without mutations")
    arguments = parser.parse_args()
    mutations, passing_on = read_lists()
    problems = list(gaps(mutations, passing_on))
    words = arguments.words
    chosen = [
        m for m in mutations if not words or any(w == m.topic or (" " in w and w in m.lie) for w in words)
    ]
    if not chosen:
        parser.error(
            f"expected a topic ({', '.join(sorted({m.topic for m in mutations}))}) or a claim's words"
        )
    if arguments.list:
        for mutation in chosen:
            print(f"{mutation.file}: {mutation.lie}\n    {mutation.test}")
        caught = len(chosen)
    else:
        caught = try_all(chosen, check_first=not arguments.known_green)
        print(f"{caught} of {len(chosen)} mutations were caught")
    for problem in problems:
        print(problem, file=sys.stderr)
    return bool(problems) or caught < len(chosen)


if __name__ == "__main__":
    sys.exit(main())
