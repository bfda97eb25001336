"""Rounds dealt card by card, side by side. Only the player's choices come from the solver."""

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .game import ACE, CARDS, DOUBLE, STAND, TEN, Blackjack
from .hands import BLACKJACK_PAYS
from .strategy import HANDS, Strategy

BATCH = 100_000
MAX_RESPLIT_CHANCE = 0.49  # 50 splits of a pair on average, and now and then many thousands

Cards = NDArray[np.int64]
Flags = NDArray[np.bool_]
Gains = NDArray[np.float64]


class Simulator:
    def __init__(self, game: Blackjack, strategy: Strategy, seed: int) -> None:
        self.game, self.random = game, np.random.default_rng(seed)
        self.chances = list(game.chances.values())
        self.splits = np.zeros((TEN + 1, TEN + 1), dtype=bool)  # by upcard and paired card
        self.actions = np.full((TEN + 1, 32, 2, 2), STAND)  # by upcard, hard total, ace, and right to double
        for upcard in CARDS:
            self.splits[upcard, ACE:] = [strategy.splitting_gain(upcard, card) > 0 for card in CARDS]
            for hand in HANDS:
                choices = [strategy.unsplit_action((upcard, hand, fresh)) for fresh in (False, True)]
                self.actions[upcard, hand.hard, int(hand.has_ace)] = choices
        tens_split = any(self.splits[upcard, TEN] for upcard in CARDS if game.chances[upcard])
        if tens_split and game.max_hands is None and game.chances[TEN] > MAX_RESPLIT_CHANCE:
            message = f"above p = {MAX_RESPLIT_CHANCE}, endless resplitting is too long to simulate"
            raise InputError(f"{message}: give --max-hands", game.name)

    def play(self, rounds: int) -> Gains:
        return np.concatenate([self._rounds(min(BATCH, rounds - done)) for done in range(0, rounds, BATCH)])

    def _draw(self, count: int) -> Cards:
        return self.random.choice(CARDS, count, p=self.chances)

    def _rounds(self, count: int) -> Gains:
        rules = self.game.rules
        upcard, hole, first, second = (self._draw(count) for _ in range(4))
        natural, dealer = _is_blackjack(upcard, hole), self._dealer_totals(upcard, hole)
        gains, hands, waiting = np.zeros(count), np.ones(count, dtype=int), np.ones(count, dtype=int)
        if rules == "peek":
            gains[natural & ~_is_blackjack(first, second)] = -1
            waiting[natural] = 0
        # Each pass takes the next hand of every round that has one waiting: it is split, or played out.
        while len(rounds := np.flatnonzero(waiting)):
            one, two, was_split = first[rounds], second[rounds], hands[rounds] > 1
            split_aces = was_split & (one == ACE)
            splitting = (one == two) & self.splits[upcard[rounds], one] & ~split_aces
            splitting &= hands[rounds] < (self.game.max_hands or np.inf)
            blackjack = _is_blackjack(one, two) & ~(was_split if rules == "peek" else split_aces)
            total, bet = self._player_totals(upcard[rounds], one, two, ~(split_aces | blackjack | splitting))
            outcome = np.where(dealer[rounds] > 21, 1, np.sign(total - dealer[rounds]))
            beaten = natural[rounds] & (rules == "iitd")
            gain = np.where((total > 21) | beaten, -bet, bet * outcome)
            gains[rounds] += np.where(blackjack, BLACKJACK_PAYS * ~beaten, gain) * ~splitting
            hands[rounds] += splitting
            waiting[rounds] += np.where(splitting, 1, -1)
            second[rounds] = self._draw(len(rounds))
        return gains

    def _dealer_totals(self, upcard: Cards, hole: Cards) -> Cards:
        hard, ace = upcard + hole, (upcard == ACE) | (hole == ACE)
        while True:
            total = _totals(hard, ace)
            hitting = (total < 17) | ((total == 17) & (hard == 7) & self.game.hit_soft_17)
            if not hitting.any():
                return total
            self._deal(hard, ace, hitting)

    def _player_totals(
        self, upcard: Cards, first: Cards, second: Cards, playing: Flags
    ) -> tuple[Cards, Cards]:
        hard, ace = first + second, (first == ACE) | (second == ACE)
        bet, fresh = np.ones_like(hard), 1
        while playing.any():
            actions = self.actions[upcard, hard, ace.astype(int), fresh]
            playing = playing & (actions != STAND)
            self._deal(hard, ace, playing)
            doubled = playing & (actions == DOUBLE)
            bet += doubled
            playing, fresh = playing & ~doubled, 0
        return _totals(hard, ace), bet

    def _deal(self, hard: Cards, ace: Flags, takers: Flags) -> None:
        cards = self._draw(int(np.count_nonzero(takers)))
        hard[takers] += cards
        ace[takers] |= cards == ACE


def _totals(hard: Cards, ace: Flags) -> Cards:
    return np.where(ace & (hard <= 11), hard + 10, hard)


def _is_blackjack(first: Cards, second: Cards) -> Flags:
    blackjack: Flags = (first + second == ACE + TEN) & (first * second == ACE * TEN)
    return blackjack
