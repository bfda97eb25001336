"""A coin is in one of four boxes. You pick A. The host opens one of the others that is empty, and you may
stay or switch. A state holds only what you know, so the coin's place shows in the probabilities.
"""

from planc.planners.mdp import MDP, evaluate, simulate, solve


def actions(state):
    if state == "picked A":
        return ["watch"]
    if state == "over":
        return []  # a state without actions is a goal
    return ["stay", *(box for box in "BCD" if state != f"{box} is empty")]


def outcomes(state, action):  # each is (probability, next state, payoff)
    if action == "watch":
        return [(1 / 3, f"{box} is empty", 0) for box in "BCD"]
    # The host opens a given box with chance 1/3 if the coin is in A, and 1/2 if it is in another.
    weight = 1 / 3 if action == "stay" else 1 / 2
    wins = weight / (1 / 3 + 1 / 2 + 1 / 2)
    return [(wins, "over", 1), (1 - wins, "over", 0)]


game = MDP.explore(["picked A"], actions, outcomes)
best = solve(game)
print(best.action("B is empty"), best.action_values("B is empty"))

staying = evaluate(game, lambda state: actions(state)[0])
print(staying.value("picked A"), best.value("picked A"), best.error < 1e-12)
print(simulate(game, best, "picked A", episodes=100_000, seed=1).mean().round(2))
