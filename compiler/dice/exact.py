"""Backward induction over the layers, with checkpoints.

    V(s) = E[max over keeps, twice, of E[max over open c of points(c, roll) + V(s after c)]]

Every state is computed once from the layer below, so the only error is float32 rounding.
"""

import time

import numpy as np

from ..core.options import Options
from .store import Store
from .sweep import Piece
from .table import Table
from .workers import workers_for

_NEWS_SECONDS = 30


def load_table(table: Table, options: Options) -> None:
    """Reads the layers that earlier runs have saved."""
    if options.cache:
        store = Store(table.space, options.notify)
        for layer in table.missing():
            if (values := store.load(layer)) is not None:
                table.layers[layer] = values


def complete_table(table: Table, options: Options) -> None:
    """Computes the missing layers, and saves each as it is done. Raises LimitError at the deadline."""
    stretches = _stretches(table)
    if not stretches:
        return
    options.budget.check()
    store = Store(table.space, options.notify) if options.cache else None
    progress = _Progress(table, sum(piece.work for layer in stretches.values() for piece in layer), options)
    with workers_for(table.sweep, options) as workers:
        for layer, whole in stretches.items():
            values = np.empty(table.space.layer_sizes[layer], dtype=np.float32)
            pieces = (piece for stretch in whole for piece in stretch.split(workers.piece_work))
            for piece, part in workers.compute(pieces, table.layers[layer - 1], options.budget):
                values[piece.start : piece.stop] = part
                progress.advance(piece)
            table.layers[layer] = values
            if store:
                store.save(layer, values)


def work_left(table: Table) -> int:
    return sum(piece.work for layer in _stretches(table).values() for piece in layer)


def _stretches(table: Table) -> dict[int, list[Piece]]:
    return {layer: list(table.sweep.stretches(layer)) for layer in table.missing()}


class _Progress:
    """Feeds the progress bar, and now and then gives a line of news, which is all that a log gets."""

    def __init__(self, table: Table, total: int, options: Options) -> None:
        self._game, self._total, self._options = table.space.game, total, options
        self._done = 0
        self._started = self._last_news = time.monotonic()

    def advance(self, piece: Piece) -> None:
        self._done += piece.work
        label, now = f"layer {piece.layer} of {len(self._game.categories)}", time.monotonic()
        self._options.progress(label, self._done, self._total)
        if now - self._last_news > _NEWS_SECONDS:
            self._last_news = now
            minutes = (now - self._started) * (self._total / self._done - 1) / 60
            self._options.notify(
                f"{label}, {100 * self._done // self._total} % done, about {minutes:,.1f} min left"
            )
