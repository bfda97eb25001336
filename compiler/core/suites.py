"""The benchmark instances that have names, such as advising-2018/07."""

from collections.abc import Iterable

# A domain's folder, and the size of each of its suites.
SUITE_SIZES: dict[str, dict[str, int]] = {
    "advising": {"advising-2018": 20, "advising-2014": 10},
    "dice": {"dice-2018": 20},
    "tiles": {"tiles": 5},
    "general": {
        "cooperative-recon-2011": 10,
        "crossing-traffic-2011": 10,
        "elevators-2011": 10,
        "game-of-life-2011": 10,
        "navigation-2011": 10,
        "skill-teaching-2011": 10,
        "sysadmin-2011": 10,
        "traffic-2011": 10,
        "crossing-traffic-2014": 10,
        "elevators-2014": 10,
        "skill-teaching-2014": 10,
        "tamarisk-2014": 10,
        "traffic-2014": 10,
        "triangle-tireworld-2014": 10,
        "wildfire-2014": 10,
        "cooperative-recon-2018": 20,
        "earth-observation-2018": 20,
        "manufacturer-2018": 20,
        "push-your-luck-2018": 20,
        "red-finned-blue-eye-2018": 20,
        "wildlife-preserve-2018": 20,
    },
}
# These suites of 2014 are those of 2011 again, file for file.
REPEATED_SUITES = {
    f"{name}-2014": f"{name}-2011" for name in ("crossing-traffic", "elevators", "skill-teaching", "traffic")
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
