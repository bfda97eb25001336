"""From a PDDL domain and problem to a Task."""

from dataclasses import replace
from fractions import Fraction
from typing import TypeVar

from ..files.source import Source
from ..planners.classical.task import PddlTask
from .cost_warnings import metric_warning, missing_value_warnings
from .derivation import strata
from .formula_reader import FormulaReader
from .formulas import EQUALS, TRUE, Literal, Words, all_of, literals, names_of
from .names import Names
from .sexpressions import Expression, Group
from .syntax import Syntax
from .task import Action, Axiom, Task, members_by_type
from .vocabulary import TOTAL_COST, Vocabulary

# A task is judged by what it uses, so :requirements is allowed and not read.
_DOMAIN_KEYS = (":requirements", ":types", ":constants", ":predicates", ":functions", ":derived", ":action")
PROBLEM_KEYS = (":domain", ":requirements", ":objects", ":init", ":goal", ":metric")
_ACTION_KEYS = (":parameters", ":precondition", ":effect")

Definition = tuple[str, dict[str, list[Group]]]  # a name, and the sections under each key


def parse_text(task: PddlTask, name: str = "problem.pddl") -> Task:
    """For PDDL that planc wrote, so without warnings."""
    return _parse(Syntax(Source("domain.pddl", task.domain)), Syntax(Source(name, task.problem)))


def parse_task(domain_source: Source, problem_source: Source) -> Task:
    in_domain, in_problem = syntaxes(domain_source, problem_source)
    task = _parse(in_domain, in_problem)
    give_warnings(task, in_domain, in_problem)
    return task


def syntaxes(domain_source: Source, problem_source: Source) -> tuple[Syntax, Syntax]:
    in_problem = Syntax(problem_source)
    return in_problem if domain_source is problem_source else Syntax(domain_source), in_problem


def give_warnings(task: Task, in_domain: Syntax, in_problem: Syntax) -> None:
    for message in missing_value_warnings(task):
        in_problem.warn(message)
    for syntax in dict.fromkeys((in_domain, in_problem)):
        for message, line in syntax.warnings.items():
            syntax.source.warn(message, line)


def _parse(in_domain: Syntax, in_problem: Syntax) -> Task:
    domain, problem = domain_definition(in_domain), in_problem.definition("problem", PROBLEM_KEYS)
    task, _ = assemble(in_domain, domain, in_problem, problem, FormulaReader)
    has_metric = _has_metric(in_problem, problem[1][":metric"])
    if message := metric_warning(task.actions, has_metric):
        in_problem.warn(message)
    return task if has_metric else with_unit_costs(task)


def with_unit_costs(task: Task) -> Task:
    actions = tuple(action.costing(Fraction(1)) for action in task.actions)
    return replace(task, actions=actions, functions={}, values={}, has_metric=False)


def domain_definition(syntax: Syntax) -> Definition:
    return syntax.definition("domain", _DOMAIN_KEYS)


Reader = TypeVar("Reader", bound=FormulaReader)


def assemble(
    in_domain: Syntax,
    of_domain: Definition,
    in_problem: Syntax,
    of_problem: Definition,
    formulas: type[Reader],
) -> tuple[Task, Reader]:
    """The task with its costs as they are written, and the reader of the problem's formulas."""
    domain_source, problem_source = in_domain.source, in_problem.source
    (domain_name, domain), (problem_name, problem) = of_domain, of_problem
    if (named := _only_item(in_problem, problem, ":domain", "NAME")) != domain_name:
        raise in_problem.expected(f"the domain {domain_name}, which {domain_source.name} defines", named)

    vocabulary = Vocabulary()
    vocabulary.declare_types(in_domain, _items(domain[":types"]))
    vocabulary.declare_objects(in_domain, _items(domain[":constants"]))
    constants = frozenset(vocabulary.objects)
    vocabulary.declare_predicates(in_domain, _items(domain[":predicates"]))
    vocabulary.declare_functions(in_domain, _items(domain[":functions"]))
    vocabulary.declare_objects(in_problem, _items(problem[":objects"]))
    members = members_by_type(vocabulary.types, vocabulary.objects)

    found = (formulas(in_domain, vocabulary, members).axiom(section) for section in domain[":derived"])
    axioms = tuple(axiom for axiom in found if axiom)
    _check_stratified(in_domain, axioms)
    actions = [_action(in_domain, formulas(in_domain, vocabulary, members), s) for s in domain[":action"]]
    actions = _named_apart(in_domain, actions, domain[":action"])
    reader = formulas(in_problem, vocabulary, members)
    facts, values = _initial_state(in_problem, reader, _items(problem[":init"]))
    goal = reader.condition(_only_item(in_problem, problem, ":goal", "CONDITION"), {})
    task = Task(
        name=problem_source.name,
        domain_file=domain_source.name,
        domain_name=domain_name,
        problem_name=problem_name,
        types=vocabulary.types,
        objects=vocabulary.objects,
        constants=constants,
        predicates=vocabulary.predicates,
        functions=vocabulary.functions,
        actions=tuple(actions),
        axioms=axioms,
        init=(*facts, *vocabulary.either_facts),
        values=values,
        goal=goal,
        has_metric=True,
    )
    return task, reader


def _items(sections: list[Group]) -> list[Expression]:
    return sections[0][1:] if sections else []


def _only_item(syntax: Syntax, sections: dict[str, list[Group]], key: str, content: str) -> Expression:
    if not sections[key]:
        raise syntax.source.error(f"expected a section ({key} {content}), found none")
    return syntax.group(sections[key][0], f"({key} {content})", 2)[1]


def _action(syntax: Syntax, reader: FormulaReader, section: Group) -> Action:
    if len(section) % 2:
        raise syntax.expected("(:action NAME :parameters (...) :precondition (...) :effect (...))", section)
    name = syntax.name(section[1], "the action's name")
    parts: dict[str, Expression] = {}
    for found, value in zip(section[2::2], section[3::2], strict=True):
        key = syntax.word(found, "a keyword such as :effect")
        if key not in _ACTION_KEYS:
            raise syntax.unknown("a part of an action", key, _ACTION_KEYS, key)
        if parts.setdefault(key, value) is not value:
            raise syntax.expected("each part of an action once", key)
    parameters, scope, guard = reader.declare(parts.get(":parameters", Group()), {})
    precondition = reader.condition(parts[":precondition"], scope) if ":precondition" in parts else TRUE
    effects = tuple(reader.effects(parts.get(":effect", Group()), scope))
    origin = (name, *names_of(parameters))
    return Action(name, parameters, all_of(guard, precondition), effects, origin, section.line)


def _named_apart(syntax: Syntax, actions: list[Action], sections: list[Group]) -> list[Action]:
    """Fast Downward takes two actions of one name, but a plan could not tell them apart."""
    names, distinct = Names(action.name for action in actions), dict[str, Action]()
    for action, section in zip(actions, sections, strict=True):
        if action.name in distinct:
            name = names.numbered(action.name, first=2)
            syntax.warn(f"there is already an action {action.name}, so plans call this one {name}", section)
            action = replace(action, name=name, origin=(name, *action.origin[1:]))
        distinct[action.name] = action
    return list(distinct.values())


def _check_stratified(syntax: Syntax, axioms: tuple[Axiom, ...]) -> None:
    for stratum in strata(axioms):
        for axiom in stratum.axioms:
            if any(
                not part.positive and part.predicate in stratum.predicates for part in literals(axiom.body)
            ):
                message = f"the derived predicate {axiom.head.predicate} depends on its own negation"
                raise syntax.source.error(f"{message}, which PDDL does not allow", axiom.line)


def _initial_state(
    syntax: Syntax, reader: FormulaReader, items: list[Expression]
) -> tuple[list[Literal], dict[Words, Fraction]]:
    stated: dict[Literal, None] = {}
    values: dict[Words, Fraction] = {}
    for item in items:
        head, rest = syntax.headed(item, "a fact in brackets")
        if head == "at" and len(rest) == 2 and isinstance(rest[1], Group):
            raise syntax.unsupported("timed initial literals", item)
        if head != EQUALS:
            if (literal := reader.literal(item, {})).opposite in stated:
                raise syntax.expected("a fact that is not both true and false", item)
            stated[literal] = None
            continue
        _, term, number = syntax.group(item, "(= (FUNCTION ...) NUMBER)", 3)
        value = syntax.number(number)
        if term in ([TOTAL_COST], TOTAL_COST):
            if value:
                syntax.warn(f"total-cost starts at {number}, which the cost of a plan leaves out", number)
        elif values.setdefault(reader.function_term(term, {}), value) != value:
            raise syntax.expected("one value for each function term", term)
    return [literal for literal in stated if literal.positive], values


def _has_metric(syntax: Syntax, sections: list[Group]) -> bool:
    if sections and _items(sections) not in (["minimize", [TOTAL_COST]], ["minimize", TOTAL_COST]):
        raise syntax.unsupported("metrics other than (:metric minimize (total-cost))", sections[0])
    return bool(sections)
