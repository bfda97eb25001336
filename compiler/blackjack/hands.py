"""Hand totals, and how the dealer's hand ends."""

from collections import defaultdict
from typing import NamedTuple

from .game import ACE, CARDS, TEN, Blackjack

BLACKJACK_PAYS = 1.5
NATURAL = 0  # the dealer's two-card 21, among the dealer's totals


class Hand(NamedTuple):
    hard: int  # with aces as 1
    has_ace: bool

    @classmethod
    def of(cls, *cards: int) -> "Hand":
        return cls(sum(cards), ACE in cards)

    @property
    def soft(self) -> bool:
        return self.has_ace and self.hard <= 11

    @property
    def total(self) -> int:
        return self.hard + 10 * self.soft

    def plus(self, card: int) -> "Hand":
        return Hand(self.hard + card, self.has_ace or card == ACE)


def is_blackjack(first: int, second: int) -> bool:
    return {first, second} == {ACE, TEN}


class Dealer:
    """The dealer with one upcard, as the player sees things when deciding."""

    def __init__(self, game: Blackjack, upcard: int) -> None:
        self.game, self.chances = game, game.chances
        self._known: dict[Hand, dict[int, float]] = {}
        holes = {card: chance for card, chance in self.chances.items() if not is_blackjack(upcard, card)}
        self.natural = sum(chance for card, chance in self.chances.items() if card not in holes)
        self.totals: dict[int, float] = defaultdict(float)
        if game.rules == "peek":
            # With p = 1 an ace is always a blackjack; the limit from below fills that column.
            known = sum(holes.values())
            holes = {card: chance / known if known else 1 / len(holes) for card, chance in holes.items()}
        else:
            self.totals[NATURAL if game.rules == "iitd" else 21] = self.natural
        for card, chance in holes.items():
            for total, later in self._finish(Hand.of(upcard, card)).items():
                self.totals[total] += chance * later

    def stand(self, total: int) -> float:
        """The player's expected gain from standing on a total that is no blackjack."""
        if total > 21:
            return -1.0
        return sum(
            chance * (-1 if own == NATURAL else 1 if own > 21 else (total > own) - (total < own))
            for own, chance in self.totals.items()
        )

    @property
    def against_blackjack(self) -> float:
        """The player's expected gain from a blackjack."""
        return BLACKJACK_PAYS * (1 if self.game.rules == "uw" else 1 - self.natural)

    def _finish(self, hand: Hand) -> dict[int, float]:
        if hand.total > 17 or (hand.total == 17 and not (hand.soft and self.game.hit_soft_17)):
            return {hand.total: 1.0}
        if hand not in self._known:
            totals = self._known[hand] = defaultdict(float)
            for card in CARDS:
                for total, later in self._finish(hand.plus(card)).items():
                    totals[total] += self.chances[card] * later
        return self._known[hand]
