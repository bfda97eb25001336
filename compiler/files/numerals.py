"""Numbers as spreadsheets show them: 0,8 and 80 %, 1.234,5 and $1,234.50."""

import re
from collections.abc import Iterable

_CURRENCY = r"(?:[$€£¥]|USD|EUR|GBP|CHF)?"
_NUMBER = re.compile(
    rf"(?P<sign>[-+]?) ?{_CURRENCY} ?(?P<late_sign>-?)(?P<digits>[\d.,' ]*\d\.?)"
    rf"(?P<exponent>[eE][-+]?\d{{1,3}})? ?(?P<percent>%?){_CURRENCY}",
    re.ASCII,
)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_LOOK_ALIKES = str.maketrans("−–’０１２３４５６７８９．，－％", "--'0123456789.,-%")
_LONGEST = 60


class AmbiguousNumberError(ValueError):
    """Such as 1,234 in a file that does not show which decimal mark it uses."""


def decimal_mark_of(cells: Iterable[str], default: str | None) -> str | None:
    """The decimal mark that the unambiguous cells use; None if they disagree."""
    marks: set[str] = set()
    for cell in cells:
        if match := _match(cell):
            readable = [mark for mark in ".," if _plain(match["digits"], mark) is not None]
            marks.update(readable if len(readable) == 1 else ())
    return default if not marks else marks.pop() if len(marks) == 1 else None


def parse_number(text: str, decimal_mark: str | None, high: float) -> float | None:
    """None if the text is no number. Of two readings, one above `high` is not the one meant."""
    if not (match := _match(text)) or (match["sign"] and match["late_sign"]):
        return None
    sign = -1 if "-" in match["sign"] + match["late_sign"] else 1
    readings = {
        mark: sign * float(plain + (match["exponent"] or "")) / (100 if match["percent"] else 1)
        for mark in ".,"
        if (plain := _plain(match["digits"], mark)) is not None
    }
    if not _EITHER_WAY.fullmatch(match["digits"]) or max(readings.values()) > high:
        return min(readings.values(), default=None)
    if decimal_mark is None:
        raise AmbiguousNumberError(text)
    return readings[decimal_mark]


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _LONGEST:
        return None
    text = text.translate(_LOOK_ALIKES).removeprefix("'")
    return _NUMBER.fullmatch(re.sub(r"^\((.*)\)$|^(.*)-$", r"-\1\2", text))  # accountants' negatives


def _plain(digits: str, mark: str) -> str | None:
    """The digits as Python reads them, if `mark` is the decimal mark and any grouping is by thousands."""
    whole, _, fraction = digits.partition(mark)
    grouped = re.fullmatch(r"\d*|[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*", whole)
    if not grouped or not re.fullmatch(r"\d*", fraction):
        return None
    return re.sub(r"\D", "", whole) + "." + fraction
