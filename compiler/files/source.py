"""Input files, decoded as people save them."""

import codecs
import re
import tomllib
import unicodedata
import warnings
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from ..errors import InputError, InputWarning
from .workbook import is_workbook, workbook_text

MAX_BYTES = 16 * 2**20
MAX_KEY_PARTS = 200

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# cp1252 decodes almost anything. An accented letter in UTF-8, or four in a row, shows a wrong guess.
_NOT_WESTERN = re.compile(rb"\xc3[\x80-\xbf]|[\xc0-\xff]{4}|[\xb0-\xff]{6}")
_RDDL_BLOCK = re.compile(rb"\b(?:domain|instance)\s+[\w-]+\s*\{")
_RDDL_COMMENT = re.compile(rb"//[^\r\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
# Marks left by joined files, zero-width spaces and no-break spaces are invisible in an editor.
_INVISIBLE = {0xFEFF: None, 0x200B: None, 0xA0: " ", 0x202F: " "}


@dataclass(frozen=True)
class Source:
    """A decoded file. `name` is what the user called it, and starts every message about it."""

    name: str
    text: str
    suffix: str = ""  # the ending of the file's name, in lower case
    companion: "Source | None" = None  # the file that goes with it, where that was sent along
    second_sheet: "Source | None" = None  # the requirements in the same workbook
    remarks: list[tuple[str, int | None]] = field(
        default_factory=list, compare=False, repr=False
    )  # of `warn`

    def __post_init__(self) -> None:
        object.__setattr__(self, "suffix", self.suffix or Path(self.name).suffix.lower())

    @classmethod
    def read(cls, path: str | Path, name: str | None = None) -> "Source":
        name = name or str(path)
        try:
            with Path(path).open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}", name) from None
        if len(data) > MAX_BYTES:
            raise InputError(f"expected a file of at most {MAX_BYTES >> 20} MB, found a larger one", name)
        if is_workbook(data):
            text, rules, remarks = workbook_text(data, name)
            second = cls(f"{name}[Requirements]", _decode(rules.encode(), name), ".csv") if rules else None
            source = cls(name, _decode(text.encode(), name), ".csv", second_sheet=second)
            for remark in remarks:
                source.warn(remark)
            return source
        return cls(name, _decode_but_for_comments(data, name), Path(path).suffix.lower())

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(message, self.name, line)

    def warn(self, message: str, line: int | None = None) -> None:
        """Says what a reader ignored or assumed."""
        self.remarks.append((message, line))
        warnings.warn(str(self.error(message, line)), InputWarning, stacklevel=2)

    def line_of(self, pattern: str) -> int | None:
        """The first line on which the regular expression matches, for formats that keep no positions."""
        match = re.search(pattern, self.text, re.MULTILINE)
        return self.text.count("\n", 0, match.end()) + 1 if match else None

    @cached_property
    def toml(self) -> dict[str, Any]:
        # tomllib takes quadratic time over the parts of a dotted key.
        for key in re.finditer(r"[^\n,=\]]+[=\]]?", self.text):
            if key[0].endswith(("=", "]")) and key[0].count(".") > MAX_KEY_PARTS:
                line = self.text.count("\n", 0, key.start()) + 1
                raise self.error(f"expected a key of at most {MAX_KEY_PARTS} parts, found more", line)
        try:
            return tomllib.loads(self.text)
        except RecursionError:
            raise self.error("expected TOML, found brackets nested hundreds deep") from None
        except ValueError as error:
            place = re.search(r"at line (\d+)", str(error))
            raise self.error(f"expected TOML, found: {error}", int(place[1]) if place else None) from None


def _decode_but_for_comments(data: bytes, name: str) -> str:
    """RDDL files go round the world, and collect comments in any encoding."""
    try:
        return _decode(data, name)
    except InputError:
        if not _RDDL_BLOCK.search(data):
            raise
    return _decode(_RDDL_COMMENT.sub(lambda comment: re.sub(rb"[\x80-\xff]", b"?", comment[0]), data), name)


def _decode(data: bytes, name: str) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(
            "expected a text file, found an archive, or a workbook that is not .xlsx: save it as CSV", name
        )
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252" and (odd := _NOT_WESTERN.search(data)):
            message = "expected UTF-8, UTF-16 or cp1252, found another encoding or a mix: save it as UTF-8"
            raise InputError(message, name, data.count(b"\n", 0, odd.start()) + 1)
        if "\0" not in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
            return unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    raise InputError("expected text in UTF-8, UTF-16 or cp1252, found other bytes: save it as UTF-8", name)


def _likely_encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > min(len(data), 400) // 4:  # mostly ASCII, in UTF-16 without a mark
        return ["utf-16-be" if even > odd else "utf-16-le"]
    return ["utf-8", "cp1252"]
