"""Results and assignments in words."""

import textwrap

from ..core.result import Result
from ..rddl.wording import Assignment, listed


def action_text(action: Assignment) -> str:
    return listed(action) or "do nothing"


def wrapped(line: str) -> str:
    return textwrap.fill(line, 100, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False)


def describe_result(result: Result) -> str:
    discount = "" if result.discount == 1 else f", discount {result.discount:g}"
    file = "" if result.domain_file.startswith("the domain of") else f" in {result.domain_file}"
    lines = [
        f"domain {result.rddl_domain}{file}, horizon {result.horizon}{discount}",
        f"state fluents that can change and matter: {result.relevant_fluents:,} of {result.state_fluents:,}",
    ]
    is_exact = result.engine != "approximate"
    lines.append(
        f"states that can be reached and told apart: {result.states:,}"
        if is_exact
        else f"the policy was learned in simulation, and then measured on {result.episodes:,} new episodes"
    )
    if result.first_action is not None:
        which = "best" if is_exact else "its"
        lines.append(wrapped(f"{which} first action: {action_text(result.first_action)}"))
    return "\n".join(lines)
