"""Solutions in files: a zip archive of a JSON header, which holds the game, and the engine's classes."""

import errno
import json
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import gettempdir

from ..core.options import Options
from ..core.result import Result
from ..errors import InputError, LimitError, shown
from ..files.output import replacing
from ..files.scratch import scratch_file
from ..planners.regression.solution import Solution, WholeSolution
from ..planners.regression.task import Task
from ..planners.regression.watch import Watch
from ..planners.runtime.budget import Budget
from ..planners.runtime.exhaustion import out_of_memory
from .model import Game
from .regressing import ENGINES, answer, engine_named, whole
from .tables import from_table, to_table

FORMAT, VERSION = "planc game solution", 1
_HEADER, _CLASSES = "solution.json", "classes"
_MAX_HEADER_BYTES = 2**28
# What zipfile, json and oxidd raise on bytes that are not what they expect.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, RuntimeError)


def save_solution(solution: Solution, path: str | Path) -> None:
    solution = whole(solution)
    game = game_of(solution)
    header = {
        "format": FORMAT,
        "version": VERSION,
        "engine": solution.engine,
        "name": game.name,
        "moves": list(game.played),
        "positions": solution.positions,
        "digest": solution.task.digest(),
        "game": to_table(game),
    }
    with replacing(path) as scratch, scratch_file(Path(path).resolve()) as classes:
        solution.write(classes.path)
        with zipfile.ZipFile(
            scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False
        ) as archive:
            archive.writestr(_HEADER, json.dumps(header))
            archive.write(classes.path, _CLASSES)


def load_solution(path: str | Path) -> tuple[Game, WholeSolution]:
    """The game, with the moves played when it was solved, and its solution."""
    saved = SavedSolution(path)
    return saved.game, saved.load()


def game_of(solution: Solution) -> Game:
    game = solution.automaton
    assert isinstance(game, Game)
    return game


class SavedSolution:
    """Reads the header at once, and the classes when asked."""

    def __init__(self, path: str | Path) -> None:
        self._path = str(path)
        with self._opened() as archive:
            if archive.getinfo(_HEADER).file_size > _MAX_HEADER_BYTES:
                raise ValueError
            header = json.loads(archive.read(_HEADER))
            if header["format"] != FORMAT:
                raise ValueError
            if header["version"] != VERSION:
                found = shown(header["version"])
                raise InputError(
                    f"expected a solution of version {VERSION}, found version {found}", self._path
                )
            self.engine = header["engine"]
            self._positions, self._digest = header["positions"], header["digest"]
            if self.engine not in ENGINES or type(self._positions) is not int:
                raise ValueError
            try:
                self.game = from_table(header["game"], header["name"]).after(header["moves"])
            except InputError:
                raise ValueError from None

    def consult(self, game: Game, options: Options) -> Result:
        """The answer for the same rules, after any moves that the solution covers."""
        if to_table(game) != to_table(self.game):
            raise InputError(
                f"expected a solution of {game.name}, found other rules: {self.game.name}", self._path
            )
        return answer(game, self.engine, options, lambda watch, _: self._read(watch))

    def load(self) -> WholeSolution:
        watch = Watch(Budget(), lambda *_: None)
        try:
            return watch.run(partial(self._read, watch))
        except LimitError:
            raise out_of_memory(f"{self._path}: out of memory") from None

    def _read(self, watch: Watch) -> WholeSolution:
        """oxidd reads only from files."""
        watch.report("loading the solution")
        task = Task(self.game, self.game.position)
        with scratch_file(Path(gettempdir(), "planc-classes")) as classes, self._opened() as archive:
            if task.digest() != self._digest:
                raise ValueError
            with archive.open(_CLASSES) as packed, classes.path.open("wb") as file:
                shutil.copyfileobj(packed, file)  # checks the archive's checksum too
            return engine_named(self.engine).read(task, self._positions, classes.path, watch)

    @contextmanager
    def _opened(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self._path) as archive:
                yield archive
        except InputError:
            raise
        except OSError as error:
            full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
            action = f"unpack it in {gettempdir()}" if full else "read it"
            raise InputError(f"cannot {action}: {error.strerror or error}", self._path) from None
        except _DAMAGE:
            raise InputError(
                "expected a saved solution, found another file or a damaged one", self._path
            ) from None
