"""The best play and its value: hitting, standing and doubling as an MDP, with splits on top."""

from collections.abc import Iterator, Mapping
from functools import cache

from ..core.policy import Policy
from ..planners.mdp import MDP, Solution, solve
from ..planners.runtime.budget import Budget
from .game import ACE, CARDS, DOUBLE, HIT, ROWS, SPLIT, STAND, UPCARDS, Blackjack
from .hands import Dealer, Hand, is_blackjack
from .splitting import expected_splits
from .table import bare

TIE = 1e-12
SETTLED = "settled"
HANDS = [Hand(hard, has_ace) for hard in range(2, 22) for has_ace in (False, True)]

State = tuple[int, Hand, bool]  # the upcard, the player's hand, and whether that may still be doubled


class Strategy(Policy[Blackjack], Mapping[str, str]):
    """As a mapping it is the table: the ten actions of each row, under a label such as "A7"."""

    def __init__(self, game: Blackjack, dealers: dict[int, Dealer], unsplit: Solution) -> None:
        super().__init__(game)
        self.game, self.dealers, self.unsplit = game, dealers, unsplit
        self._table = {
            bare(row): "".join(self._first_action(upcard, *cards) for upcard in UPCARDS)
            for row, cards in ROWS.items()
        }

    def __getitem__(self, row: str) -> str:
        return self._table[row]

    def __iter__(self) -> Iterator[str]:
        return iter(self._table)

    def __len__(self) -> int:
        return len(self._table)

    def _first_action(self, upcard: int, first: int, second: int) -> str:
        if first == second and self.splitting_gain(upcard, first):
            return SPLIT
        return self.unsplit_action((upcard, Hand.of(first, second), True))

    def unsplit_action(self, state: State) -> str:
        """Ties go to standing, then to hitting."""
        gains = self.unsplit.action_values(state)
        return next(str(action) for action, gain in gains.items() if gain >= max(gains.values()) - TIE)

    def splitting_gain(self, upcard: int, card: int) -> float:
        """What the best use of splitting adds to a pair."""
        if self.game.max_hands == 1:
            return 0.0
        chances = self.game.chances
        one_hand = sum(chance * self._after_split(upcard, card, drawn) for drawn, chance in chances.items())
        gain = 2 * one_hand - self._unsplit_value(upcard, card, card)
        if gain <= TIE:
            return 0.0
        return gain if card == ACE else gain * expected_splits(chances[card], self.game.max_hands)

    @property
    def value(self) -> float:
        """The expected gain of a round, for a bet of 1."""
        possible = [(card, chance) for card, chance in self.game.chances.items() if chance]
        return sum(
            up_chance * first_chance * second_chance * self._deal_value(upcard, first, second)
            for upcard, up_chance in possible
            for first, first_chance in possible
            for second, second_chance in possible
        )

    def _deal_value(self, upcard: int, first: int, second: int) -> float:
        dealer = self.dealers[upcard]
        if is_blackjack(first, second):
            return dealer.against_blackjack
        played = self._unsplit_value(upcard, first, second)
        if first == second:
            played += self.splitting_gain(upcard, first)
        return (1 - dealer.natural) * played - dealer.natural if self.game.rules == "peek" else played

    def _after_split(self, upcard: int, card: int, drawn: int) -> float:
        if card == ACE:
            return self.dealers[upcard].stand(Hand.of(card, drawn).total)
        if is_blackjack(card, drawn) and self.game.rules != "peek":
            return self.dealers[upcard].against_blackjack
        return self._unsplit_value(upcard, card, drawn)

    def _unsplit_value(self, upcard: int, first: int, second: int) -> float:
        return self.unsplit.value((upcard, Hand.of(first, second), True))


def best_strategy(game: Blackjack, budget: Budget) -> Strategy:
    dealers, chances = {upcard: Dealer(game, upcard) for upcard in UPCARDS}, game.chances

    @cache
    def standing(upcard: int, total: int) -> float:
        return dealers[upcard].stand(total)

    def actions(state: State | str) -> tuple[str, ...]:
        return () if state == SETTLED else (STAND, HIT, DOUBLE) if state[2] else (STAND, HIT)

    def outcomes(state: State, action: str) -> Iterator[tuple[float, State | str, float]]:
        upcard, hand, _ = state
        if action == STAND:
            yield 1.0, SETTLED, standing(upcard, hand.total)
            return
        for card in CARDS:
            after = hand.plus(card)
            if action == DOUBLE:
                yield chances[card], SETTLED, 2 * standing(upcard, after.total)
            elif after.total > 21:
                yield chances[card], SETTLED, -1.0
            else:
                yield chances[card], (upcard, after, False), 0.0

    starts = [(upcard, hand, fresh) for upcard in UPCARDS for hand in HANDS for fresh in (True, False)]
    mdp = MDP.explore(starts, actions, outcomes, budget=budget)
    return Strategy(game, dealers, solve(mdp, method="policy", budget=budget))
