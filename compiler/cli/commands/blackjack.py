"""planc blackjack"""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ... import api
from ...files.output import picture_format
from .. import parameters as p
from ..printing import say, say_json, warn

_RULES_HELP = (
    "uw: a player's blackjack always wins. iitd: the dealer's ties it, and beats any other 21. "
    "peek: the casino game."
)


def register(app: typer.Typer) -> None:
    # A negative P is then refused as a probability, rather than as an option.
    app.command(
        context_settings={"ignore_unknown_options": True},
        short_help="The best Blackjack strategy and its expected gain.",
    )(blackjack)


def blackjack(
    probability: Annotated[str, Argument(metavar="P", help="The chance of a ten: 0.307, or 4/13.")],
    rules: Annotated[str, Option(metavar="uw|iitd|peek", help=_RULES_HELP)] = "uw",
    hit_soft_17: Annotated[bool, Option("--hit-soft-17", help="The dealer hits a soft 17.")] = False,
    max_hands: Annotated[int | None, Option(metavar="N", help="Split into at most N hands.")] = None,
    labels: Annotated[str, Option(metavar="uw|iitd", help="Row labels: A,2 (uw) or A2 (iitd).")] = "uw",
    episodes: Annotated[int | None, Option("--simulate", metavar="N", help="Also play N rounds.")] = None,
    seed: p.Seed = 0,
    draw: Annotated[Path | None, Option(metavar="FILE", help="The strategy chart, as SVG or PNG.")] = None,
    as_json: p.Json = False,
) -> None:
    """Blackjack(P): the best strategy, and on standard error its expected gain."""
    from ...blackjack import Blackjack
    from ...blackjack.table import gain_text, table_text

    if draw:
        picture_format(draw)
    game = Blackjack(probability, rules, hit_soft_17, max_hands)
    result = api.solve(game)
    record = result.to_dict()
    table, notes = table_text(result.extras["policy"], labels), [gain_text(result.value or 0.0)]
    if episodes is not None:
        rounds = api.simulate(game, result, episodes=episodes, seed=seed)
        record["simulated"] = {"mean": rounds.mean, "stderr": rounds.stderr}
        notes.append(f"simulated: {rounds.mean:+.6f}, standard error {rounds.stderr:.6f}")
    if draw:
        api.draw(game, draw, result)
    if as_json:
        say_json(record)
    else:
        say(table)
    if not as_json or result.unbounded:
        warn("\n".join(notes))
