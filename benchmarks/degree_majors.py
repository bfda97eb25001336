"""The figures about real majors in docs/results/degree.md.

python benchmarks/degree_majors.py all FILE FOLDER [STEP]   every major, or every STEPth; resumable
python benchmarks/degree_majors.py catalogue FILE FOLDER    three majors, each among 3,000 courses

FILE has a major a line, in the JSON of GraduateNU (github.com/sandboxnu/graduatenu). That gives neither
credits nor requisites, so every course has 4 credits. Nor does it say which sections share courses: here a
section or part shares if it cannot be met without courses that those beside it require outright.
The tables and the results are written to FOLDER.
"""

import csv
import json
import random
import statistics
import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from degree import CATALOGUE_SIZE, EXAMPLE, other_courses
from measure import measure_planc, print_table

import planc
from planc.degree.rules import broken_rules

Node = dict[str, Any]
CREDITS = 4
IN_A_CATALOGUE = ("Computer Science, BSCS", "Biology, BS", "History, BA")


def code(course: Node) -> str:
    return f"{course['subject']} {course['classId']}"


def children(node: Node) -> list[Node]:
    return node.get("requirements") or node.get("courses") or []


def courses_in(node: Node) -> Iterator[str]:
    yield from [code(node)] if node["type"] == "COURSE" else ()
    for child in children(node):
        yield from courses_in(child)


def written(node: Node) -> str:
    if node["type"] == "COURSE":
        return code(node)
    exceptions = ", ".join(map(code, node["exceptions"]))
    span = f"{node['subject']} {node['idRangeStart']}-{node['idRangeEnd']}"
    return f"{span} except {exceptions}" if exceptions else span


def need_of(node: Node) -> str:
    match node["type"]:
        case "SECTION":
            return str(node["minRequirementCount"])
        case "XOM":
            return f"{node['numCreditsMin']} credits"
    return "all" if node["type"] == "AND" else "1"


def sections_of(major: Node) -> list[Node]:
    options = major["concentrations"]
    concentration = {
        "type": "SECTION",
        "title": "Concentration",
        "requirements": options["concentrationOptions"],
        "minRequirementCount": options["minOptions"],
    }
    return [node for node in (*major["requirementSections"], concentration) if need_of(node) != "0"]


def is_met_without(node: Node, taken: set[str]) -> bool:
    if node["type"] in ("COURSE", "RANGE"):
        return node["type"] == "RANGE" or code(node) not in taken
    open_items = [child for child in children(node) if is_met_without(child, taken)]
    if node["type"] == "XOM":
        has_range = any(child["type"] == "RANGE" for child in open_items)
        courses = {course for child in open_items for course in courses_in(child)} - taken
        return has_range or CREDITS * len(courses) >= node["numCreditsMin"]
    return len(open_items) >= (len(children(node)) if node["type"] == "AND" else int(need_of(node)))


def sharing(sections: list[Node]) -> set[int]:
    """Their places. Of two that require one course, the later shares."""
    required = [{c for c in courses_in(node) if not is_met_without(node, {c})} for node in sections]
    shares: set[int] = set()
    for place in reversed(range(len(sections))):
        others = (courses for at, courses in enumerate(required) if at != place and at not in shares)
        if not is_met_without(sections[place], set().union(*others)):
            shares.add(place)
    return shares


def rows_of(
    node: Node, name: str, parent: str, names: Counter[str], shares: bool = False
) -> Iterator[tuple[str, ...]]:
    """A range is one item of a section, and so a part of its own; in a choice it gives any number."""
    name = " ".join(name.split())
    names[name.casefold()] += 1
    name += f" ({names[name.casefold()]})" * (names[name.casefold()] > 1)
    inner = [node] if node["type"] == "RANGE" else children(node)
    kinds = ("COURSE",) if node["type"] in ("SECTION", "AND") else ("COURSE", "RANGE")
    listed = [written(child) for child in inner if child["type"] in kinds]
    need = need_of(node)
    if node["type"] == "SECTION" and int(need) == len(inner) > 0:
        need = "all"  # also where it lists a course twice
    yield name, parent, need, "; ".join(listed), "yes" * shares
    apart = sharing(inner) if need == "all" else set()
    parts = [(place, child) for place, child in enumerate(inner) if child["type"] not in kinds]
    for number, (place, part) in enumerate(parts, 1):
        yield from rows_of(part, part.get("title") or f"{name}, part {number}", name, names, place in apart)


def write_tables(major: Node, folder: Path, catalogue: bool) -> tuple[Path, Path]:
    sections, names = sections_of(major), Counter[str]()
    shares = sharing(sections)
    rows = [
        row
        for place, section in enumerate(sections)
        for row in rows_of(section, section["title"] or "Section", "", names, place in shares)
    ]
    if total := major["totalCreditsRequired"]:
        rows.append(("All credits", "", f"{total} credits", "any", "yes"))
    codes = dict.fromkeys(course for section in sections for course in courses_in(section))
    others = list(other_courses(CATALOGUE_SIZE - len(codes), random.Random(0))) if catalogue else []
    folder.mkdir(parents=True, exist_ok=True)
    with (courses := folder / "courses.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(others[0]) if others else ["course", "credits"])
        writer.writeheader()
        writer.writerows([*({"course": course, "credits": CREDITS} for course in codes), *others])
    with (requirements := folder / "requirements.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("requirement", "part_of", "need", "from", "shares"), *rows])
    return courses, requirements


def run(major: Node, folder: Path, catalogue: bool = False) -> Node:
    if (saved := folder / "run.json").exists():
        return json.loads(saved.read_text())
    courses, requirements = write_tables(major, folder, catalogue)
    measured = measure_planc("degree", courses, "--requirements", requirements, "--json")
    result = (measured.records or [{"status": f"exit code {measured.code}"}])[0]
    row = {key: result.get(key) for key in ("status", "reason", "engine", "lower", "upper", "fewest_terms")}
    row |= {"name": major["name"], "seconds": measured.seconds, "cpu_seconds": measured.cpu_seconds}
    row |= {"megabytes": measured.megabytes, "passes": False}
    try:
        degree = planc.load(courses, rules="degree", requirements=requirements)
    except planc.InputError as error:
        row |= {"status": "refused", "reason": error.message}
    else:
        if result.get("terms"):
            row["reason"] = " ".join(broken_rules(degree, result["terms"]))
            row["passes"] = not row["reason"]
    saved.write_text(json.dumps(row))
    return row


def report(rows: list[Node]) -> None:
    planned = [row for row in rows if row["passes"]]
    columns = {
        "Seconds": [row["seconds"] for row in planned],
        "CPU seconds": [row["cpu_seconds"] for row in planned],
        "Peak MB": [row["megabytes"] for row in planned],
        "Gap, %": [(row["upper"] / row["lower"] - 1) * 100 for row in planned],
    }
    proven = sum(row["fewest_terms"] is not None for row in planned)
    print(f"{len(planned)} of {len(rows)} are planned and pass the checker, {proven} proven shortest.\n")
    figures = (
        (name, f"{statistics.median(all):.1f}", f"{max(all):.1f}") for name, all in columns.items() if all
    )
    print_table(("", "Median", "Most"), figures)
    stopped = ((row["name"], row["status"], row["reason"]) for row in rows if not row["passes"])
    print_table(("Major", "Status", "What stops it"), stopped)


def main(command: str = "", file: str = "", folder: str = "", step: str = "1") -> None:
    if command not in ("all", "catalogue") or not folder:
        sys.exit(__doc__)
    warnings.simplefilter("ignore", planc.InputWarning)
    majors = list(enumerate(map(json.loads, Path(file).read_text(encoding="utf-8").splitlines()), 1))
    measure_planc("degree", EXAMPLE)  # compiles the engines, if this is their first use
    if command == "all":
        report([run(major, Path(folder, str(line))) for line, major in majors[:: int(step)]])
        return
    for line, major in majors:
        if major["name"] in IN_A_CATALOGUE:
            print(major["name"])
            report([run(major, Path(folder, f"{line}-in-a-catalogue"), catalogue=True)])


if __name__ == "__main__":
    main(*sys.argv[1:])
