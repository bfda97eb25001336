"""What a reader ignored or assumed: a line on standard error, and a sentence in the answer."""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePath

from ...errors import shown
from ...files.source import Source
from ...files.table import Row, Table, column_name
from ..words import listing
from .columns import UNUSED


class Doubts:
    """Collects them for a table, to say one line for each kind, at its first place."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._by_kind: dict[str, list[tuple[str, int]]] = defaultdict(list)

    def add(self, kind: str, message: str, row: Row) -> None:
        self._by_kind[kind].append((message, row.line))

    def say(self) -> None:
        source = self._table.source
        if ignored := [cell for cell in self._table.ignored_columns if column_name(cell) not in UNUSED]:
            source.warn(f"ignored the column{'s' * (len(ignored) > 1)} {listing(map(shown, ignored))}")
        for (message, line), *others in self._by_kind.values():
            lines = list(dict.fromkeys(str(other) for _, other in others if other != line))
            also = f" (likewise on line{'s' * (len(lines) > 1)} {listing(lines)})" if lines else ""
            source.warn(message + also, line)


def remarks_on(source: Source) -> Iterator[str]:
    for message, line in source.remarks:
        yield sentence(f"in {PurePath(source.name).name}{f', line {line}' if line else ''}: {message}")


def sentence(line: str) -> str:
    return f"{line[:1].upper()}{line[1:]}."
