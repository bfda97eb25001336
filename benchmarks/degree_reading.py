"""The figures about reading in docs/results/degree.md.

python benchmarks/degree_reading.py growth          CPU seconds to read tables of up to 30,000 courses
python benchmarks/degree_reading.py prose FILE [-v] a catalogue's columns course and prerequisites
"""

import csv
import gc
import io
import random
import re
import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

from measure import print_table

import planc
from planc.degree.reading.settings import read_degree
from planc.degree.requisites import in_words
from planc.files.source import Source

SIZES = (3750, 7500, 15000, 30000)
CODES = re.compile(r"\b([A-Z]{2,5}) ?(\d{3})\b((?:(?:, or |, | or |-)\d{3}\b)*)")


def table(rows: Sequence[Sequence[object]]) -> Source:
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
    return Source("courses.csv", text.getvalue())


def catalogue(size: int, shape: str) -> Source:
    """Of a "sparse" table's rows, half hold only a name, so that each might be a heading."""
    draw = random.Random(0)
    codes = [
        f"{''.join(chr(65 + n // 100 // 26**k % 26) for k in range(3))} {100 + n % 100}" for n in range(size)
    ]
    form = (
        "{} or {}; concurrent enrolment in {}; or consent of instructor"
        if shape == "prose"
        else "({} or {}) and {}"
    )
    rows = [
        (code, 3, form.format(*(codes[draw.randrange(n)] for _ in range(3))) if n else "")
        if shape != "sparse" or n % 2
        else (code,)
        for n, code in enumerate(codes)
    ]
    return table([("course", "credits", "prerequisites"), *rows])


def seconds_to_read(source: Source) -> str:
    gc.collect()
    started = time.process_time()
    read_degree(source)
    return f"{time.process_time() - started:.1f}"


def codes_in(text: str) -> Iterator[str]:
    for subject, number, more in CODES.findall(text):
        yield from (f"{subject} {each}" for each in (number, *re.findall(r"\d+", more)))


def judge(code: str, text: str) -> tuple[str, str]:
    """The outcome for one text, in a table that has a row for each course that it names, and the reading."""
    others = [other for other in dict.fromkeys(codes_in(text)) if other != code]
    try:
        degree = read_degree(
            table([("course", "prerequisites"), (code, text), *((other, "") for other in others)])
        )
    except planc.InputError as error:
        return "refused", str(error)
    course = degree.by_key[code]
    listed = {*codes_in("; ".join((*course.not_checked, *course.ways_round)))}
    parts = {
        "before": in_words(course.prerequisites, str),
        "beside": in_words(course.corequisites, str),
        "not checked": course.not_checked,
        "ways round": course.ways_round,
    }
    is_doubted = any("two ways" in line or "share the term" in line for line in degree.assumptions)
    outcome = "read, with a line of doubt" if is_doubted else "read"
    reading = " | ".join(f"{name}: {part}" for name, part in parts.items() if part)
    return "lost a course" if {*others} - {*course.requisites} - listed else outcome, reading


def prose(path: Path, verbose: bool) -> None:
    outcomes = dict.fromkeys(("read", "read, with a line of doubt", "refused", "lost a course"), 0)
    with path.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if CODES.search(text := row["prerequisites"]):
                outcome, reading = judge(row["course"], text)
                outcomes[outcome] += 1
                if verbose:
                    print(f"{text}\n    {outcome}: {reading}")
    print_table(("Outcome", "Texts"), outcomes.items())


def main(command: str = "", *arguments: str) -> None:
    warnings.simplefilter("ignore", planc.InputWarning)
    if command == "growth":
        shapes = ("formulas", "sparse", "prose")
        rows = (
            (f"{size:,}", *(seconds_to_read(catalogue(size, shape)) for shape in shapes)) for size in SIZES
        )
        print_table(("Courses", *map(str.capitalize, shapes)), rows)
    elif command == "prose" and arguments:
        prose(Path(arguments[0]), "-v" in arguments)
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(*sys.argv[1:])
