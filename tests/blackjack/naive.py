"""Blackjack by plain recursion, which decides every resplit on its own and assumes nothing about them."""

from functools import cache


def naive_value(p, rules, hit_soft_17, max_hands):
    deck = [(card, p if card == 10 else (1 - p) / 9) for card in range(1, 11)]
    return sum(chance * _against(upcard, deck, rules, hit_soft_17, max_hands) for upcard, chance in deck)


def _total(hard, ace):
    return hard + 10 if ace and hard < 12 else hard


def _against(upcard, deck, rules, hit_soft_17, max_hands):
    natural = dict(deck).get({1: 10, 10: 1}.get(upcard), 0)
    blackjack = 1.5 if rules == "uw" else 1.5 * (1 - natural)

    def mean(value_of):
        return sum(chance * value_of(card) for card, chance in deck)

    @cache
    def showdown(player, hard, ace):
        dealer = _total(hard, ace)
        if dealer < 17 or (hit_soft_17 and ace and hard == 7):
            return mean(lambda card: showdown(player, hard + card, ace or card == 1))
        return 1 if dealer > 21 else (player > dealer) - (player < dealer)

    @cache
    def stand(player):
        if player > 21:
            return -1
        rest = mean(
            lambda hole: ({hole, upcard} != {1, 10}) * showdown(player, upcard + hole, 1 in (upcard, hole))
        )
        if rules == "peek":
            return rest / (1 - natural)
        return rest - natural * (rules == "iitd" or player < 21)

    @cache
    def play(hard, ace, may_double):
        if hard > 21:
            return -1
        choices = [stand(_total(hard, ace)), mean(lambda card: play(hard + card, ace or card == 1, False))]
        if may_double:
            choices.append(2 * mean(lambda card: stand(_total(hard + card, ace or card == 1))))
        return max(choices)

    @cache
    def split_hands(card, waiting, hands):
        def with_second(second):
            wins_at_once = (card, second) == (10, 1) and rules != "peek"
            kept = blackjack if wins_at_once else play(card + second, second == 1, True)
            kept += split_hands(card, waiting - 1, hands)
            if second == card and hands < max_hands:
                return max(kept, split_hands(card, waiting + 1, hands + 1))
            return kept

        return mean(with_second) if waiting else 0

    def dealt(first, second):
        if {first, second} == {1, 10}:
            return blackjack
        best = play(first + second, 1 in (first, second), True)
        if first == second and max_hands > 1:
            aces = 2 * mean(lambda card: stand(_total(1 + card, True)))
            best = max(best, aces if first == 1 else split_hands(first, 2, 2))
        return (1 - natural) * best - natural if rules == "peek" else best

    return mean(lambda first: mean(lambda second: dealt(first, second)))
