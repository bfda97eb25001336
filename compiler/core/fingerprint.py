"""A digest of what a problem says, whatever it is called and however its file is laid out."""

import hashlib
import json
from collections.abc import Mapping, Set
from dataclasses import fields, is_dataclass
from numbers import Real
from typing import Any

from ..errors import InputError


def fingerprint(problem: Any) -> str:
    """Of the fields that equality compares, without the name; or of the problem's `essence`, if it has one.

    A field at its default is left out, so that a new field leaves the fingerprints in saved files valid.
    """
    content = _plain(getattr(problem, "essence", problem))
    if isinstance(content, dict):
        content.pop("name", None)
    return hashlib.sha256(json.dumps([type(problem).__name__, content], sort_keys=True).encode()).hexdigest()


def check_fingerprint(known: str, made_for: str, problem: Any, what: str) -> None:
    if known != fingerprint(problem):
        other = "another of that name" if made_for == problem.name else f"another, {made_for}"
        raise InputError(f"expected {what} for this problem, found {other}", problem.name)


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | bool):
        return value
    if isinstance(value, Real):
        return int(float(value)) if value % 1 == 0 else float(value)
    if is_dataclass(value):
        given = ((f.name, getattr(value, f.name), f.default) for f in fields(value) if f.compare)
        return {name: _plain(item) for name, item, default in given if item != default}
    if isinstance(value, Mapping | Set):
        return sorted(map(_plain, value.items() if isinstance(value, Mapping) else value), key=json.dumps)
    return _plain(value.tolist()) if hasattr(value, "tolist") else [_plain(item) for item in value]
