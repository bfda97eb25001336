"""An RDDL instance's rules, without the solver's reductions, for playing and judging any policy."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from ..core.policies.dynamics import Branches, Dynamics, Flags, Floats, Ints, Rows
from ..errors import InputError, LimitError, expected_one_of, shown
from ..planners.factored.actions import LegalActions
from ..planners.factored.layout import Layout
from ..planners.factored.programs import Program
from ..planners.factored.pruning import conjuncts, pruned
from ..planners.factored.solver import prepared
from ..planners.factored.stepping import Stepper
from ..planners.factored.task import Task, Variable
from ..planners.runtime.budget import Budget
from ..planners.status import Status
from ..rddl.grounding import Grounded
from ..rddl.wording import Assignment, listed
from .mistakes import mistakes_located
from .model import RddlProblem
from .wording import action_text

_MOST_VALUES = 64  # of an action variable, for each to be tried as a neighbour


def prepared_task(problem: RddlProblem) -> tuple[Grounded, Task]:
    grounded = problem.grounded()
    with mistakes_located(grounded):
        return grounded, prepared(grounded.task)


class RddlDynamics(Dynamics):
    objective = "reward"

    def __init__(self, name: str, grounded: Grounded, task: Task) -> None:
        """`task` is the grounded one, prepared."""
        self.name, self._grounded = name, grounded
        self.task = task = replace(task, rules=conjuncts(task.circuit, task.rules))
        self.states, self.moves = Layout(task.states), Layout(task.actions)
        self.start, self.horizon, self.discount = self.states.start().T, task.horizon, task.discount
        self.size = 1 + len(task.actions) // 8 + sum(len(v.options) for v in (*task.states, *task.draws))
        self._defaults = np.array([action.start for action in task.actions], np.int64)[:, None]
        self._idle = self.moves.start()[:, 0].tolist()
        self._fields = {v.name: (v, f) for v, f in zip(task.actions, self.moves.fields, strict=True)}

    @cached_property
    def _stepper(self) -> Stepper:
        return Stepper(self.task, Budget(), np.inf)

    @cached_property
    def _rules(self) -> Program:
        return Program(self.task.circuit, self._stepper.fields, [self.task.circuit.all(self.task.rules)])

    def exported(self, prune: bool) -> "RddlDynamics":
        return (
            RddlDynamics(self.name, self._grounded, pruned(self.task, keep_actions=True)) if prune else self
        )

    def ended(self, states: Rows) -> Flags:
        return self._stepper.ended(states.T)

    def step(self, states: Rows, actions: Rows, branches: Branches) -> tuple[Floats, Rows]:
        stepper = self._stepper
        rows = np.hstack([states, actions, np.zeros((len(states), Layout(self.task.draws).width), np.int64)])
        with mistakes_located(self._grounded):
            for place in range(len(self.task.draws)):
                (word, bits), chances = stepper.draw_bits(place), stepper.draw_chances(place, rows.T).T
                _, rows = branches.draw(rows, chances[:, None], bits, np.array([word]))
            numbers, words = stepper.transition.run(rows.T)
            rewards = stepper.sure_reward.run(rows.T)[0][0] if stepper.sure_reward else numbers[0]
            stepper.check_rewards(rewards, rows.T)
            if not stepper.listed:
                return rewards, words[:-1].T
            parents, after = branches.draw(words[:-1].T, *self._draws(numbers, rows))
        return rewards[parents], after

    def _draws(self, numbers: Floats, rows: Rows) -> tuple[Floats, Ints, Ints]:
        lines, used, fields = self._options
        word, shift, low, size = fields[:, :, None]
        chances, codes = np.where(used, numbers.T[:, lines[..., 0]], 0), numbers.T[:, lines[..., 1]] - low
        codes[chances == 0] = 0
        for wrong, error in (
            (~(np.abs(chances.sum(axis=2) - 1) <= 1e-6), self._stepper.bad_chances),
            (
                ~((codes >= 0) & (codes < size) & (codes == np.floor(codes))).all(axis=2),
                self._stepper.bad_value,
            ),
        ):
            for row, place in np.argwhere(wrong)[:1]:
                raise error(self._stepper.listed[place], rows[row])
        return chances, codes.astype(np.int64) << shift, word[:, 0]

    @cached_property
    def _options(self) -> tuple[Ints, Flags, Ints]:
        """By variable and option, its lines and whether it exists; and the variables' fields."""
        stepper = self._stepper
        first, last = np.array(stepper.spans).T[:, :, None]
        options = first + np.arange((last - first).max())
        fields = [(*stepper.fields[v.node][:2], v.low, v.size) for v in stepper.listed]
        return stepper.lines[np.minimum(options, last - 1)], options < last, np.array(fields, np.int64).T

    def legal(self, states: Rows, actions: Rows) -> Flags:
        holds = self._rules.run(np.hstack([states, actions]).T)[0][0] == 1
        return np.asarray(holds & ~self._too_many(actions))

    def _too_many(self, actions: Rows) -> Flags:
        most = self.task.max_changes
        if most is None or most >= len(self.task.actions):
            return np.zeros(len(actions), np.bool_)
        return np.asarray((self.moves.unpack(actions.T) != self._defaults).sum(axis=0) > most)

    def why_illegal(self, state: Rows, action: Rows) -> str:
        too_many = self._too_many(action)[0]
        return f"max-nondef-actions is {self.task.max_changes}" if too_many else "it breaks a precondition"

    def actions(self, states: Rows, most: int) -> tuple[Ints, Rows]:
        legal, parts, count = LegalActions(self.task, Budget(), 4 * most), [], 0
        for first, _, owners, numbers in legal.pairs(np.ascontiguousarray(states.T)):
            parts.append((owners + first, legal.packed[numbers]))
            if (count := count + len(owners)) > most:
                raise LimitError(f"there are more than {most:,} legal actions", Status.MEMOUT)
        owners, actions = map(np.concatenate, zip(*parts, strict=True))
        return owners, actions

    def neighbours(self, state: Rows, action: Rows) -> Rows:
        """One fluent changed, with or without another that goes back to its default."""
        own = self.moves.unpack(action.T)
        changes = [
            (line, value)
            for line, variable in enumerate(self.task.actions)
            for value in range(int(variable.low), int(variable.low) + min(variable.size, _MOST_VALUES))
            if value != own[line, 0]
        ][:1000]
        changed, (lines, values) = own.repeat(len(changes), axis=1), np.array(changes).reshape(-1, 2).T
        changed[lines, np.arange(len(lines))] = values
        found = [self._defaults, changed]
        for line in np.flatnonzero(own != self._defaults)[:4]:
            found.append(changed.copy())
            found[-1][line] = self._defaults[line]
        return self.moves.pack(np.hstack(found)).T

    def named_states(self, states: Rows) -> list[Assignment]:
        names, lines = [v.name for v in self.task.states], self.states.unpack(states.T)
        columns = [self._named(name, line) for name, line in zip(names, lines, strict=True)]
        rows = zip(*columns, strict=True) if names else [()] * len(states)
        return [dict(zip(names, row, strict=True)) for row in rows]

    def _named(self, name: str, line: Ints) -> list[Any]:
        kind = self._grounded.fluents[name][0].range
        if kind in ("bool", "int"):
            return list(line.astype(bool if kind == "bool" else np.int64).tolist())
        known = {value: self._grounded.value_name(name, value) for value in set(line.tolist())}
        return [known[value] for value in line.tolist()]

    def named_actions(self, actions: Rows) -> list[Assignment]:
        """The action fluents that leave their default."""
        values, named = self.moves.unpack(actions.T), [dict[str, Any]() for _ in actions]
        for line, place in np.argwhere(values != self._defaults).tolist():
            name = self.task.actions[line].name
            named[place][name] = self._grounded.value_name(name, int(values[line, place]))
        return list(named)

    def action_row(self, action: Any) -> list[int]:
        if not isinstance(action, Mapping):
            raise InputError(
                f"expected a dict of action fluents, or {{}} to do nothing, found {shown(action)}"
            )
        row = list(self._idle)
        for name, value in action.items():
            if not (
                known := self._fields.get(name) or self._fields.get(self._spellings.get(_squeezed(name), ""))
            ):
                raise InputError(expected_one_of("an action fluent", str(name), self._fields))
            variable, field = known
            row[field.word] &= ~(field.mask << field.shift)
            row[field.word] |= self.code(variable, value) - field.low << field.shift
        return row

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {_squeezed(name): name for name in self._fields}

    def code(self, variable: Variable, value: Any) -> int:
        kind, code = self._grounded.fluents[variable.name][0].range, None
        value = value.item() if isinstance(value, np.ndarray | np.generic) and value.size == 1 else value
        if kind in ("bool", "int") and isinstance(value, Real) and value % 1 == 0:
            code = int(float(value))
        elif kind == "real" and isinstance(value, Real):
            code = self._grounded.value_number(variable.name, float(value))
            code = code if np.isclose(self._grounded.value_name(variable.name, code), float(value)) else None
        elif kind not in ("bool", "int", "real") and isinstance(value, str):
            code = self._grounded.words.codes.get(value.lstrip("@$"))
        if code is None or not variable.low <= code <= variable.high:
            raise InputError(f"expected a value that {variable.name} can take, found {shown(value)}")
        return code

    def state_text(self, state: Assignment) -> str:
        not_false = {name: value for name, value in state.items() if value is not False}
        return listed(not_false, len(not_false)) or "every fluent is false"

    def action_text(self, action: Assignment) -> str:
        return listed(action, len(action)) or action_text(action)

    @cached_property
    def agent_keys(self) -> dict[str, str]:
        """What pyRDDLGym calls each fluent."""
        keys, names = {}, self._grounded.words.names
        for label, (fluent, objects) in self._grounded.fluents.items():
            arguments = "__".join(names[code].lstrip("@") for code in objects)
            keys[label] = f"{fluent.name}___{arguments}" if objects else fluent.name
        return keys

    @cached_property
    def _labels(self) -> dict[str, str]:
        return {key: label for label, key in self.agent_keys.items()}

    def observed(self, state: Assignment) -> dict[str, Any]:
        return {
            self.agent_keys[name]: x.lstrip("@") if isinstance(x, str) else x for name, x in state.items()
        }

    def from_agent(self, action: Mapping[str, Any]) -> dict[str, Any]:
        """An agent may give an object by its place in its type."""
        named = {self._labels.get(key, key): value for key, value in action.items()}
        for name, value in named.items():
            fluent = self._grounded.fluents.get(name)
            members = fluent and self._grounded.words.members.get(fluent[0].range)
            if members and isinstance(value, int | np.integer) and 0 <= value < len(members):
                named[name] = self._grounded.words.names[members[value]]
        return named


def _squeezed(name: object) -> str:
    return "".join(str(name).split()).replace("@", "").replace("$", "")
