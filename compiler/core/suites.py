"""The benchmark instances that have names, such as advising-2018/07."""

from collections.abc import Iterable

# A domain's folder, and the size of each of its suites.
SUITE_SIZES: dict[str, dict[str, int]] = {
    "advising": {"advising-2018": 20, "advising-2014": 10},
    "dice": {"dice-2018": 20},
    "tiles": {"tiles": 5},
}

SUITES = {
    suite: [f"{suite}/{number:02}" for number in range(1, size + 1)]
    for suites in SUITE_SIZES.values()
    for suite, size in suites.items()
}
INSTANCES = [name for names in SUITES.values() for name in names]


def suite_and_number(name: str) -> tuple[str, int] | None:
    """None for a name that is not in the catalogue."""
    suite, _, number = name.partition("/")
    return (suite, int(number)) if canonical_name(name) in SUITES.get(suite, ()) else None


def canonical_name(name: str) -> str:
    """advising-2018/7 is advising-2018/07. Any other name stays."""
    suite, _, number = name.partition("/")
    padded = f"{suite}/{number.zfill(2)}"
    return padded if padded in SUITES.get(suite, ()) else name


def expand_suites(inputs: Iterable[str]) -> list[str]:
    return [name for given in inputs for name in SUITES.get(given.rstrip("/"), [given])]
