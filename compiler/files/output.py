"""Output files, which are replaced whole or not at all."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError, InputWarning, expected_one_of
from .scratch import scratch_file
from .shared_settings import SETTINGS_TURN

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NOT_IN_XML = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yields a scratch path, which takes the place of `path` if the block ends well.

    Only open it: its name, its ending and its folder mean nothing.
    """
    target = Path(path).resolve()
    try:
        if target.exists() and not target.is_file():
            raise InputError("expected a file to write, found a folder or a device", str(path))
        target.parent.mkdir(parents=True, exist_ok=True)
        with scratch_file(target) as scratch:
            yield scratch.path
            scratch.move_to(target)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror or error}", str(path)) from None


def write_file(path: str | Path, content: str | bytes) -> Path:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)
    return Path(path)


def inert(cell: object) -> object:
    """For a CSV file: a spreadsheet would run text that starts like a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith((*"=+-@\t\r",)) else cell


def picture_format(path: str | Path) -> str:
    """Call this before the work that the picture shows, so that a wrong name is refused at once."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".svg", ".png"):
        raise InputError(expected_one_of("a picture's ending", suffix, [".svg", ".png"]), str(path))
    return suffix[1:]


def picture_bytes(figure: "Figure", file_format: str) -> bytes:
    """The same figure gives the same bytes, and text stays text in SVG."""
    import matplotlib
    from matplotlib.text import Text

    for text in figure.findobj(Text):
        text.set_text(_NOT_IN_XML.sub("?", text.get_text()))
    buffer = io.BytesIO()
    with (
        SETTINGS_TURN,
        matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "planc"}),
        warnings.catch_warnings(record=True, action="always") as caught,
    ):
        metadata = {"Date": None} if file_format == "svg" else None
        figure.savefig(buffer, format=file_format, dpi=110, bbox_inches="tight", metadata=metadata)
    # An SVG's viewer brings its own fonts.
    if file_format == "png" and any("missing from" in str(warning.message) for warning in caught):
        line = "the picture's font lacks some characters, which show as boxes: write an .svg file instead"
        warnings.warn(line, InputWarning, stacklevel=2)
    return buffer.getvalue()


def save_figure(figure: "Figure", path: str | Path) -> Path:
    return write_file(path, picture_bytes(figure, picture_format(path)))
