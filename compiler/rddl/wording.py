"""Values of ground fluents in RDDL's words."""

from collections.abc import Mapping

Assignment = Mapping[str, bool | float | str]  # from ground fluents to their values

_MAX_LISTED = 60


def listed(values: Assignment, limit: int = _MAX_LISTED) -> str:
    """As in an RDDL file, and as --state takes it."""
    words = [
        name if value is True else f"~{name}" if value is False else f"{name} = {value}"
        for name, value in values.items()
    ]
    return ", ".join(words[:limit]) + (f" and {len(words) - limit:,} more" if len(words) > limit else "")
