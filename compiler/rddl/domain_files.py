"""Finds the domain file that goes with an instance."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path

from ..core.suites import suite_and_number
from ..errors import InputError
from ..files.source import Source
from .domain_reader import read_domain
from .grammar import split_domain, without_comments
from .instance import competition_folder

# Each suite's folder in rddlrepository, and the name of its domain. In a {} goes the instance's number.
COMPETITION_DOMAINS = {
    "advising-2014": ("IPPC2014/AcademicAdvising/MDP", "academic_advising_mdp"),
    "advising-2018": ("IPPC2018/AcademicAdvising", "academic-advising_mdp"),
    "dice-2018": ("IPPC2018/ChromaticDice", "chromatic-dice_mdp"),
    "cooperative-recon-2011": ("IPPC2011/CooperativeRecon/MDP", "recon_mdp"),
    "crossing-traffic-2011": ("IPPC2011/CrossingTraffic/MDP", "crossing_traffic_mdp"),
    "elevators-2011": ("IPPC2011/Elevators/MDP", "elevators_mdp"),
    "game-of-life-2011": ("IPPC2011/GameOfLife/MDP", "game_of_life_mdp"),
    "navigation-2011": ("IPPC2011/Navigation/MDP", "navigation_mdp"),
    "skill-teaching-2011": ("IPPC2011/SkillTeaching/MDP", "skill_teaching_mdp"),
    "sysadmin-2011": ("IPPC2011/SysAdmin/MDP", "sysadmin_mdp"),
    "traffic-2011": ("IPPC2011/Traffic/MDP", "traffic_mdp"),
    "crossing-traffic-2014": ("IPPC2014/CrossingTraffic/MDP", "crossing_traffic_mdp"),
    "elevators-2014": ("IPPC2014/Elevators/MDP", "elevators_mdp"),
    "skill-teaching-2014": ("IPPC2014/SkillTeaching/MDP", "skill_teaching_mdp"),
    "tamarisk-2014": ("IPPC2014/Tamarisk/MDP", "tamarisk_mdp"),
    "traffic-2014": ("IPPC2014/Traffic/MDP", "traffic_mdp"),
    "triangle-tireworld-2014": ("IPPC2014/TriangleTireworld/MDP", "triangle_tireworld_mdp"),
    "wildfire-2014": ("IPPC2014/Wildfire/MDP", "wildfire_mdp"),
    "cooperative-recon-2018": ("IPPC2018/CooperativeRecon", "cooperative-recon_mdp"),
    "earth-observation-2018": ("IPPC2018/EarthObservation", "earth-observation_mdp"),
    "manufacturer-2018": ("IPPC2018/Manufacturer", "manufacturer_mdp"),
    "push-your-luck-2018": ("IPPC2018/PushYourLuck", "push-your-luck_mdp"),
    "red-finned-blue-eye-2018": ("IPPC2018/RedFinnedBlueEye", "red-finned-blue-eye_mdp"),
    "wildlife-preserve-2018": ("IPPC2018/WildlifePreserve/p{}", "wildlife-preserve_{:02}_mdp"),
}
_MAX_NEIGHBOURS = 500
_USUAL_NAME = "domain.rddl"


def suite_folder(suite: str, number: int = 1) -> Path:
    return competition_folder(COMPETITION_DOMAINS[suite][0].format(number))


def wanted_name(instance: Source) -> str:
    """What follows `domain =`, or nothing."""
    match = re.search(r"\bdomain\s*=\s*([\w-]+)", without_comments(instance.text))
    return match[1] if match else ""


def given_domain(instance: Source) -> Source | None:
    """The one that the user named, or else the one in the instance's own file."""
    return instance.companion or (instance if split_domain(instance.text)[0] else None)


def domain_beside(instance: Source) -> Source | None:
    """A file in the instance's folder that holds a domain of the wanted name, or else any domain.rddl."""
    path = Path(instance.name)
    if not _lies_in_a_folder(instance):
        return None
    usual = path.with_name(_USUAL_NAME)
    return next(domains_beside(instance), None) or (
        Source.read(usual) if usual.is_file() and usual != path else None
    )


def domains_beside(instance: Source) -> Iterator[Source]:
    """All files in the instance's folder that hold a domain of the wanted name, the likeliest first."""
    name = wanted_name(instance)
    for neighbour in _neighbours(Path(instance.name), name) if _lies_in_a_folder(instance) else ():
        if re.search(rf"\bdomain\s+{re.escape(name)}\s*\{{", without_comments(neighbour.text)):
            yield neighbour


def _lies_in_a_folder(instance: Source) -> bool:
    return not suite_and_number(instance.name) and Path(instance.name).is_file()


def competition_domain(name: str) -> Source | None:
    number = int(digits[0]) if (digits := re.search(r"\d\d", name)) else 1
    for suite, (_, pattern) in COMPETITION_DOMAINS.items():
        if pattern.format(number) == name and (file := suite_folder(suite, number) / _USUAL_NAME).is_file():
            return Source.read(file, f"the domain of {suite}")
    return None


def say_the_same(first: Source, second: Source) -> bool:
    """Whether two domains differ only in comments, layout, brackets and the dialect's spelling."""
    words = [(split_domain(source.text)[0] or "").split() for source in (first, second)]
    return words[0] == words[1] or read_domain(first) == read_domain(second)


def _neighbours(path: Path, name: str) -> Iterator[Source]:
    """The likely names come first: one for this instance alone, then those of the public collections."""
    likely = [f"{path.stem}-{_USUAL_NAME}", f"{path.stem}_{_USUAL_NAME}", _USUAL_NAME, f"{name}.rddl"]
    others = (other.name for other in islice(sorted(path.parent.glob("*.rddl")), _MAX_NEIGHBOURS))
    for other in map(path.with_name, dict.fromkeys(chain(likely, others))):
        with suppress(InputError, OSError):  # a neighbour that cannot be read need not be ours
            if other != path and other.is_file():
                yield Source.read(other)
