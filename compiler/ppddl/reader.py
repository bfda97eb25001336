"""From a PPDDL domain and problem to a PpddlProblem, with the one PDDL reader."""

from fractions import Fraction
from typing import Any

from ..files.source import Source
from ..pddl.domain_files import domain_of
from ..pddl.reader import PROBLEM_KEYS, assemble, domain_definition, give_warnings, syntaxes, with_unit_costs
from ..pddl.sexpressions import Expression, Group, Word
from ..pddl.syntax import Syntax
from .effects import DRAWS, REWARD, ChanceReader
from .model import PpddlProblem

_OBJECTIVE_OF_METRIC = {
    ("maximize", REWARD): "reward",
    ("maximize", "goal-achieved"): "probability",
    ("maximize", "goal-probability"): "probability",
    ("minimize", "total-cost"): "goal",
}


def read_problem(source: Source, objective: str | None = None, **question: Any) -> PpddlProblem:
    in_domain, in_problem = syntaxes(domain_of(source), source)
    domain = domain_definition(in_domain)
    name, sections = in_problem.definition("problem", (*PROBLEM_KEYS, ":goal-reward"))
    own_objective = _objective(in_problem, sections[":metric"])
    if own_objective == "reward" and not sections[":goal"]:
        sections[":goal"] = [Group([Word(":goal"), Group([Word("or")])])]
    uncertain = [item for init in sections[":init"] for item in _take_uncertain(in_problem, init)]

    task, reader = assemble(in_domain, domain, in_problem, (name, sections), ChanceReader)
    start = tuple(effect for item in uncertain for effect in reader.effects(item, {}))
    if any(not effect.is_plain or hasattr(effect.change, "amount") for effect in start):
        raise in_problem.expected("only facts among the outcomes of the initial state", uncertain[0])
    goal_reward = Fraction(0)
    for section in sections[":goal-reward"]:
        goal_reward = reader.signed_number(
            in_problem.group(section, "(:goal-reward NUMBER)", 2)[1], "a number"
        )
    problem = PpddlProblem(
        name=source.name,
        task=task if any(action.amounts for action in task.actions) else with_unit_costs(task),
        start=start,
        goal_reward=goal_reward,
        objective=objective or ("goal" if question.get("dead_end_cost") is not None else own_objective),
        **question,
    )
    if objective is None and problem.objective != own_objective:
        in_problem.warn("with --dead-end-cost the objective is the least cost, and not the file's metric")
    give_warnings(task, in_domain, in_problem)
    return problem


def _objective(syntax: Syntax, metrics: list[Group]) -> str:
    if not metrics:
        return "goal"
    words = tuple(
        item.head if isinstance(item, Group) and len(item) == 1 else item for item in metrics[0][1:]
    )
    for metric, objective in _OBJECTIVE_OF_METRIC.items():
        if words == metric:
            return objective
    raise syntax.unsupported("metrics other than maximize (reward) and minimize (total-cost)", metrics[0])


def _take_uncertain(syntax: Syntax, init: Group) -> list[Expression]:
    """Leaves the facts that are sure, which a classical task could have too."""
    sure, uncertain, items = list[Expression](), list[Expression](), init[1:]
    for item in items:  # the list grows meanwhile
        if not isinstance(item, Group):
            sure.append(item)
        elif item.head == "and":
            items += item[1:]
        elif item.head in DRAWS:
            uncertain.append(item)
        elif item.head == "=" and len(item) == 3 and item[1] in (REWARD, [REWARD]):
            if syntax.number(item[2], "a reward of 0 or more"):
                syntax.warn(f"the reward starts at {item[2]}, which the value leaves out", item)
        else:
            sure.append(item)
    init[1:] = sure
    return uncertain
