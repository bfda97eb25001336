"""The game's settings, and the hands of its strategy table."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Real

from ..errors import InputError, expected_one_of, shown
from ..planners.numbers import whole_number

RULES = ("uw", "iitd", "peek")
MAX_HANDS = 1000

ACE, TEN = 1, 10
CARDS = range(ACE, TEN + 1)
UPCARDS = (*CARDS[1:], ACE)  # the columns
HIT, STAND, DOUBLE, SPLIT = "HSDP"

# Each row's label, with two cards that make it.
ROWS = {
    **{str(total): (max(2, total - TEN), min(TEN, total - 2)) for total in range(5, 20)},
    **{f"A,{card}": (ACE, card) for card in range(2, TEN)},
    **{f"{card},{card}": (card, card) for card in range(2, TEN + 1)},
    "A,A": (ACE, ACE),
}
_NUMBER = re.compile(r"\d+/0*[1-9]\d*|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,2})?", re.ASCII)


@dataclass(frozen=True)
class Blackjack:
    """`p` may be a number, or text such as "4/13". Without `max_hands`, resplitting is endless."""

    p: float | Fraction | str = "4/13"
    rules: str = "uw"
    hit_soft_17: bool = False
    max_hands: int | None = None

    def __post_init__(self) -> None:
        _probability(self.p)
        if self.rules not in RULES:
            raise InputError(expected_one_of("rules", self.rules, RULES))
        if not isinstance(self.hit_soft_17, bool):
            raise InputError(f"expected hit_soft_17 to be True or False, found {shown(self.hit_soft_17)}")
        if self.max_hands is not None:
            whole_number(self.max_hands, "--max-hands", 1, MAX_HANDS)

    @property
    def name(self) -> str:
        return f"blackjack({self.p})"

    @property
    def essence(self) -> "Blackjack":
        """For the fingerprint, to which the spelling of `p` makes no difference."""
        return replace(self, p=_probability(self.p))

    @property
    def chances(self) -> dict[int, float]:
        ten = _probability(self.p)
        return {card: ten if card == TEN else (1 - ten) / 9 for card in CARDS}


def _probability(given: object) -> float:
    number = given
    if isinstance(given, str) and len(given) <= 100:
        text = re.sub(r"\s*/\s*", "/", given.strip())
        number = Fraction(text) if _NUMBER.fullmatch(text) else None
    if isinstance(number, bool) or not isinstance(number, Real) or number < 0 or not number <= 1:
        raise InputError(f"expected P from 0 to 1, such as 0.307 or 4/13, found {shown(given)}")
    return float(number)
