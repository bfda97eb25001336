"""The 15-square board of d'Oultremont, de Voghel and Lemaire (2021), by layout codes or by name."""

import re
from collections.abc import Iterable
from numbers import Real

from ..errors import InputError, expected_one_of, shown
from .board import PAPER_DICE, SPECIAL_DIE, Board, Lane

LENGTH = 15
FAST_LANE = Lane(fork=3, first=11, last=14, join=15)
CODED = ("restart", "penalty", "prison", "gamble")  # the codes 1 to 4
LAYOUTS = {
    "ordinary": (0,) * LENGTH,
    **{trap: (0, *[code] * (LENGTH - 2), 0) for code, trap in enumerate(CODED, 1)},
    "bonus": (0, *[4] * (LENGTH - 2), 0),
    "custom1": (0, 0, 0, 0, 0, 0, 0, 4, 1, 0, 0, 0, 2, 0, 0),
    "custom2": (0, 4, 1, 4, 2, 0, 3, 0, 1, 0, 3, 2, 1, 4, 0),
}
_CODES = re.compile(r"[\[(]?[-\d\s,;.]*[\])]?")


def paper_board(
    layout: str | Iterable[int], circle: bool = False, bonus: bool = False, special: bool = False
) -> Board:
    """`layout` is a name, or 15 codes: 0 ordinary, 1 restart, 2 penalty, 3 prison, 4 gamble.

    The course's later editions read code 4 as the `bonus`, or add a fourth die, the `special` one.
    """
    for option, value in (("circle", circle), ("bonus", bonus), ("special", special)):
        if value not in (True, False):
            raise InputError(f"expected {option} to be True or False, found {shown(value)}")
    name = _layout_name(layout) if isinstance(layout, str) else None
    codes = LAYOUTS[name] if name else _codes(layout)
    if bonus and name == "gamble":
        name = "bonus"
    traps = (*CODED[:-1], "bonus") if bonus or name == "bonus" else CODED
    return Board(
        name=name or ",".join(map(str, codes)),
        length=LENGTH,
        overshoot="circle" if circle else "win",
        lanes=(FAST_LANE,),
        dice=(*PAPER_DICE, SPECIAL_DIE) if special else PAPER_DICE,
        traps={square: traps[code - 1] for square, code in enumerate(codes, 1) if code},
    )


def is_layout(text: str) -> bool:
    """Whether the text is meant as a name or as codes, even if it has mistakes."""
    return bool(_layout_name(text) or _CODES.fullmatch(text.strip()))


def _layout_name(text: str) -> str | None:
    name = re.sub(r"[-_ ]", "", text.lower()).removeprefix("all")
    return name if name in LAYOUTS else None


def _codes(layout: str | Iterable[int]) -> tuple[int, ...]:
    if isinstance(layout, str):
        if "," not in layout and not is_layout(layout):
            raise InputError(expected_one_of("15 codes or a layout's name", layout, LAYOUTS))
        words = re.split(r"\s*[,;]\s*|\s+", layout.strip("[]() \t\n"))
        given: list[object] = [int(word) if re.fullmatch("[0-9]", word) else word for word in words]
    elif isinstance(layout, Iterable):
        given = list(layout)
    else:
        raise InputError(f"expected a layout of {LENGTH} codes, found {shown(layout)}")
    if len(given) != LENGTH:
        raise InputError(f"expected a layout of {LENGTH} codes with commas between, found {len(given)}")
    codes = range(len(CODED) + 1)
    for square, code in enumerate(given, 1):
        # Floats pass if whole: the course builds its layouts with numpy.zeros.
        if isinstance(code, bool) or not isinstance(code, Real) or code not in codes:
            raise InputError(f"expected a code from 0 to {codes[-1]} on square {square}, found {shown(code)}")
    if given[-1]:
        raise InputError(f"expected the code 0 on square {LENGTH}, the goal, found {given[-1]}")
    return tuple(codes.index(code) for code in given)  # type: ignore[arg-type]
