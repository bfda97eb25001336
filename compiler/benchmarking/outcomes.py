"""Which configuration a run belongs to, and whether its answer counts as that configuration's own."""

from ..core.records import Record

# Engines wind down a little before a limit, and no result says that one was near.
NEAR_LIMIT = 0.8
_OTHER_PLANNERS = ("symk", "pyperplan")  # a result names these in place of its engine


def configuration_label(row: Record) -> str:
    """Runs under different limits cannot be compared, so the limits are part of it."""
    names = " / ".join(str(row[key]) for key in ("requested_engine", "encoding", "planner") if row.get(key))
    seconds, memory = row.get("time_limit"), row.get("memory_limit")
    limits = [f"{seconds:g} s" if seconds else "", f"{memory / 2**20:,.0f} MB" if memory else ""]
    return f"{names} ({', '.join(filter(None, limits)) or 'no limit'})"


def outcome(row: Record) -> str:
    """One of: answered, fallback, cut short, no answer, failed. "Unsolvable" is an answer."""
    if row["status"] in ("crashed", "refused"):
        return "failed"
    if row["status"] in ("timeout", "memout"):
        return "no answer"
    if row["status"] != "unsolvable" and _is_fallback(row):
        return "fallback"
    return "cut short" if row["status"] in ("bounded", "feasible") and _is_at_limit(row) else "answered"


def _is_fallback(row: Record) -> bool:
    asked, planner = row.get("requested_engine"), row.get("planner")
    if planner:
        return bool(row["engine"] != (planner if planner in _OTHER_PLANNERS else "fast-downward"))
    if asked == "exact" and row["engine"] == "general":  # its name for RDDL
        return False
    return bool(row["engine"] == "greedy" or asked not in ("auto", row["engine"]))


def _is_at_limit(row: Record) -> bool:
    used = {"time_limit": row.get("seconds") or 0, "memory_limit": (row.get("peak_memory_mb") or 0) * 2**20}
    return any(row.get(limit) and amount >= NEAR_LIMIT * row[limit] for limit, amount in used.items())
