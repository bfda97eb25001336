"""The figures of docs/results/degree.md.

python benchmarks/degree.py real FILE...     curricula, at 18 credits and a pass rate of 0.85
python benchmarks/degree.py rates FILE...    the same, with a random pass rate for each course
python benchmarks/degree.py what-if FILE...  as real, with --what-if
python benchmarks/degree.py catalogue        a 45-course degree inside a catalogue of 3,000 courses
"""

import csv
import random
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from measure import measure_planc, print_table

import planc

EXAMPLE = Path(__file__).parents[1] / "examples" / "degree.csv"
CATALOGUE_SIZE = 3000
HEADER = (
    "Courses",
    "Fewest terms",
    "Lower",
    "Expected",
    "Upper",
    "Gap",
    "Engine",
    "Seconds",
    "CPU seconds",
    "Peak MB",
)


def row(path: Path, *options: object) -> Sequence[object]:
    run = measure_planc("degree", path, *options, "--json")
    [result] = run.records
    return (
        sum(map(len, result["terms"])),
        result["fewest_terms"] or "not proven",
        *(f"{result[key]:.2f}" for key in ("lower", "value", "upper")),
        f"{(result['upper'] / result['lower'] - 1) * 100:.1f} %",
        result["engine"],
        f"{run.seconds:.1f}",
        f"{run.cpu_seconds:.1f}",
        round(run.megabytes),
    )


def other_courses(count: int, draw: random.Random) -> Iterator[dict[str, object]]:
    """Departments of 50 courses, most of which need earlier ones, of their own or of another department."""
    codes = [f"D{chr(65 + n // 50 // 26)}{chr(65 + n // 50 % 26)} {100 + n % 50 * 8}" for n in range(count)]

    def earlier(place: int) -> str:
        department = place // 50 if draw.random() < 0.85 else draw.randrange(place // 50 + 1)
        return codes[department * 50 + draw.randrange(place % 50)]

    for place, code in enumerate(codes):
        form = draw.choice(("", "{}", "{}", "{} or {}", "{} and {}", "({} or {}) and {}")) * (place % 50 > 5)
        yield {
            "course": code,
            "credits": draw.choice((3, 3, 3, 4)),
            "pass_probability": round(draw.uniform(0.7, 0.97), 2),
            "prerequisites": form.format(*(earlier(place) for _ in range(form.count("{")))),
            "offered": draw.choice(("", "", "Fall", "Spring")),
            "required": "no",
        }


def write_catalogue(path: Path, electives: int) -> Path:
    """The example degree among others, of which `electives` count for its groups too."""
    draw = random.Random(0)
    with EXAMPLE.open(newline="") as file:
        next(file)  # its title
        own = list(csv.DictReader(file))
    others = list(other_courses(CATALOGUE_SIZE - len(own), draw))
    for course in draw.sample(others, electives):
        course["group"] = draw.choice(("Technical electives", "Humanities"))
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(own[0]))
        writer.writeheader()
        writer.writerows([*own, *others])
    return path


def write_rates(path: Path, curriculum: Path) -> Path:
    """For a Curricular Analytics file, by Course ID."""
    draw, courses = random.Random(0), planc.load(curriculum).courses
    rows = (f"{course.key},{draw.uniform(0.7, 0.98):.2f}\n" for course in courses)
    path.write_text("course_id,pass_rate\n" + "".join(rows))
    return path


def main(command: str = "", *files: str) -> None:
    if command not in ("real", "rates", "what-if", "catalogue"):
        sys.exit(__doc__)
    measure_planc("degree", EXAMPLE)  # compiles the engines, if this is their first use
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder) / "scratch.csv"

        def rates(path: Path) -> tuple[object, ...]:
            if command == "rates":
                return "--pass-rates", write_rates(scratch, path)
            return "--pass-rate", 0.85, *["--what-if"] * (command == "what-if")

        if command == "catalogue":
            rows = ((count, *row(write_catalogue(scratch, count))) for count in (0, 100, 1000, 2900))
            print_table(("Further electives", *HEADER), rows)
        else:
            rows = ((path.stem, *row(path, *rates(path))) for path in map(Path, files))
            print_table(("Curriculum", *HEADER), rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
