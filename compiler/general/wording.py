"""Results and assignments in words."""

import textwrap
from collections.abc import Mapping

from ..core.result import Result

Assignment = Mapping[str, bool | int | str]  # from ground fluents to their values

_MAX_LISTED = 60


def listed(values: Assignment, limit: int = _MAX_LISTED) -> str:
    """As in an RDDL file, and as --state takes it."""
    words = [
        name if value is True else f"~{name}" if value is False else f"{name} = {value}"
        for name, value in values.items()
    ]
    return ", ".join(words[:limit]) + (f" and {len(words) - limit:,} more" if len(words) > limit else "")


def action_text(action: Assignment) -> str:
    return listed(action) or "do nothing"


def wrapped(line: str) -> str:
    return textwrap.fill(line, 100, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


def describe_result(result: Result) -> str:
    discount = "" if result.discount == 1 else f", discount {result.discount:g}"
    lines = [
        f"domain {result.rddl_domain}, horizon {result.horizon}{discount}",
        f"state fluents that can change and matter: {result.relevant_fluents:,} of {result.state_fluents:,}",
        f"states that can be reached and told apart: {result.states:,}",
    ]
    if result.first_action is not None:
        lines.append(wrapped(f"best first action: {action_text(result.first_action)}"))
    return "\n".join(lines)
