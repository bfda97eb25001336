"""Small random RDDL domains, each as text and as Python functions, and their values by plain enumeration.

Nothing here uses planc. An expression is its text, and a function from the values of the fluents and of the
?variables to the chance of each outcome.
"""

import math
import operator
from collections import defaultdict
from functools import cache
from itertools import product
from random import Random

OBJECTS, LEVELS = ("a", "b"), ("@low", "@mid", "@high")
LOGIC = {
    "^": lambda x, y: x and y,
    "|": lambda x, y: x or y,
    "=>": lambda x, y: not x or y,
    "<=>": operator.eq,
}
COMPARISONS = {"<": operator.lt, "<=": operator.le, "==": operator.eq, "~=": operator.ne, ">=": operator.ge}
ARITHMETIC = {"({} + {})": operator.add, "({} - {})": operator.sub, "({} * {})": operator.mul}
ARITHMETIC |= {"min[{}, {}]": min, "max[{}, {}]": max, "mod[{}, 1 + abs[{}]]": lambda x, y: x % (1 + abs(y))}
AGGREGATES = {"bool": {"exists": any, "forall": all}, "int": {"sum": sum, "prod": math.prod, "max": max}}
STATES = {"on": "bool", "flag": "bool", "level": "level", "count": "int"}
ACTIONS = {"push": "bool", "wait": "bool", "aim": "level", "add": "int"}
WITH_OBJECT = ("on", "push", "MARKED")


def mixed(pairs):
    chances = defaultdict(float)
    for chance, outcomes in pairs:
        for value, share in outcomes.items():
            if chance * share:
                chances[value] += chance * share
    return chances


def crossed(function, distributions):
    cases = product(*(distribution.items() for distribution in distributions))
    return mixed((math.prod(p for _, p in case), {function(*(x for x, _ in case)): 1}) for case in cases)


def applied(template, function, *parts):
    text = template.format(*(text for text, _ in parts))
    return text, lambda env: crossed(function, [part(env) for _, part in parts])


def either(*parts):
    return applied("(if ({}) then {} else {})", lambda test, x, y: x if test else y, *parts)


def constant(value):
    return str(value).lower(), lambda _: {value: 1}


def keys(name):
    return [(name, x) for x in OBJECTS] if name in WITH_OBJECT else [(name, None)]


class Writer:
    def __init__(self, random, fluents, chance):
        self.random, self.fluents, self.chance = random, fluents, chance

    def leaf(self, kind, bound):
        names = [name for name, own in self.fluents.items() if own == kind]
        if not names or self.random.random() < 0.15:
            return constant(
                self.random.choice({"bool": (True, False), "int": (0, 1, 2), "level": LEVELS}[kind])
            )
        name = self.random.choice(names)
        if name.rstrip("'") not in WITH_OBJECT:
            return name, lambda env: {env[name, None]: 1}
        x = self.random.choice([*bound, *bound, *OBJECTS])
        return f"{name}({x if x in bound else '@' + x})", lambda env: {env[name, env.get(x, x)]: 1}

    def expression(self, kind, depth, bound=()):
        def part(kind):
            return self.expression(kind, depth - self.random.choice((1, 1, 2)), bound)

        def pick(table):
            return self.random.choice(list(table.items()))

        forms = ["if", "if", "switch", "own", "own", "own", "other", "aggregate"] + ["draw"] * 3 * self.chance
        match self.random.choice(forms) if depth > 0 else "leaf", kind:
            case "if", _:
                return either(part("bool"), part(kind), part(kind))
            case "switch", _:
                template = "(switch ({}) {{ case @low : {}, case @high : {}, default : {} }})"
                parts = part("level"), part(kind), part(kind), part(kind)
                return applied(template, lambda c, x, y, z: {"@low": x, "@high": y}.get(c, z), *parts)
            case "own", "bool":
                text, function = pick(LOGIC)
                return applied(f"({{}} {text} {{}})", function, part(kind), part(kind))
            case "own", "int":
                return applied(*pick(ARITHMETIC), part(kind), part(kind))
            case "other", "bool":
                text, function = pick(COMPARISONS)
                compared = "level" if text in ("==", "~=") else "int"
                found = applied(f"({{}} {text} {{}})", function, part(compared), part(compared))
                return self.random.choice([found, applied("(~{})", operator.not_, part(kind))])
            case "other", "int":
                return applied("(1 * {})", int, part("bool"))
            case "aggregate", "bool" | "int":
                (name, function), x = pick(AGGREGATES[kind]), f"?y{len(bound)}"
                text, body = self.expression(kind, depth - 1, (*bound, x))
                return (
                    f"({name}_{{{x} : thing}} [{text}])",
                    lambda env: crossed(lambda *xs: function(xs), [body({**env, x: o}) for o in OBJECTS]),
                )
            case "draw", _:
                return self.draw(kind, part("bool"))
        return self.leaf(kind, bound)

    def draw(self, kind, condition):
        text, chance = either(
            condition, *(constant(self.random.choice((0, 0.25, 0.5, 0.875, 1))) for _ in "ab")
        )

        def outcomes(given):
            return lambda env: mixed((q, given(p)) for p, q in chance(env).items())

        if kind == "bool":
            return f"Bernoulli({text})", outcomes(lambda p: {True: p, False: 1 - p})
        if kind == "int":
            return f"Binomial(2, {text})", outcomes(lambda p: {0: (1 - p) ** 2, 1: 2 * p * (1 - p), 2: p * p})
        text = f"UnnormDiscrete(level, @low : {text}, @mid : 0.5, @high : 0.25)"
        return text, outcomes(
            lambda p: {x: w / (p + 0.75) for x, w in zip(LEVELS, (p, 0.5, 0.25), strict=True)}
        )


class RandomDomain:
    def __init__(self, seed):
        random = Random(seed)
        self.horizon, self.discount = random.choice((1, 2, 3, 4, 6, 12)), random.choice((1, 1, 0.9))
        self.max_changes = random.choice((1, 2, 5))
        self.actions = dict(random.sample(list(ACTIONS.items()), random.choice((1, 2))))
        self.marked = {key: random.random() < 0.5 for key in keys("MARKED")}
        values = {"bool": (False, True), "level": LEVELS, "int": (0, 1)}
        self.start = {key: random.choice(values[kind]) for name, kind in STATES.items() for key in keys(name)}
        seen = {"MARKED": "bool", **STATES}
        self.ends = Writer(random, seen, False).expression("bool", 2) if seed % 5 == 0 else constant(False)
        seen |= self.actions
        self.rules = [self.rule(random, seen) for _ in range(random.choice((0, 1, 2)))]
        if "add" in self.actions:
            self.rules.append(("add >= -1 ^ add <= 1", lambda _: {True: 1}))
        self.definitions, self.shared = {}, random.choice(list(values))
        for name, kind in {
            "shared": self.shared,
            **{f"{name}'": kind for name, kind in STATES.items()},
        }.items():
            bound, writer = ("?x",) * (name == "on'"), Writer(random, seen, True)
            body = writer.expression(kind, random.choice((1, 2, 2, 3)), bound)
            if name != "shared" and random.random() < 0.4:  # what lasts is what pruning by state feeds on
                own = name[:-1]
                same = own + "(?x)" * len(bound), lambda env, own=own: {env[own, env.get("?x")]: 1}
                body = either(writer.expression("bool", 1, bound), same, body)
            if kind == "int":
                body = applied("max[-1, min[1, {}]]", lambda x: max(-1, min(1, x)), body)
            self.definitions[name] = body
            if name == "shared" or random.random() < 0.15:
                seen = seen | {name: kind}
        writer = Writer(random, seen, True)
        terms = [writer.expression(kind, 2) for kind in ("int", "int", "bool")]
        self.reward = applied("{} - {} / 4 + {}", lambda x, y, z: x - y / 4 + z, *terms)
        self.choices = cache(self.choices)

    def rule(self, random, seen):
        if random.random() < 0.4:
            return Writer(random, seen, False).expression("bool", 2)
        action, condition = Writer(random, self.actions, False), Writer(random, STATES, False)
        return applied("({} => {})", LOGIC["=>"], action.leaf("bool", ()), condition.expression("bool", 1))

    @property
    def text(self):
        def declared(name, role, kind):
            default = {"bool": "false", "int": "0", "level": "@mid"}[kind]
            rest = "" if role == "interm" else f", default = {default}"
            return f"{name}{'(thing)' * (name in WITH_OBJECT)} : {{ {role}-fluent, {kind}{rest} }};"

        def facts(values):
            return " ".join(f"{n}{f'({x})' if x else ''} = {constant(v)[0]};" for (n, x), v in values.items())

        roles = {
            "non": {"MARKED": "bool"},
            "state": STATES,
            "action": self.actions,
            "interm": {"shared": self.shared},
        }
        lines = [
            "domain random { types { thing : object; level : {@low, @mid, @high}; }; pvariables {",
            *(
                declared(name, role, kind)
                for role, fluents in roles.items()
                for name, kind in fluents.items()
            ),
            "}; cpfs {",
            *(
                f"{name}{'(?x)' * name.startswith('on')} = {text};"
                for name, (text, _) in self.definitions.items()
            ),
            f"}}; reward = {self.reward[0]}; termination {{ {self.ends[0]}; }}; action-preconditions {{",
            *(f"{text};" for text, _ in self.rules),
            "}; } instance i { domain = random; objects { thing : {a, b}; };",
            f"non-fluents {{ {facts(self.marked)} }}; init-state {{ {facts(self.start)} }};",
            f"max-nondef-actions = {self.max_changes}; horizon = {self.horizon};",
            f"discount = {self.discount}; }}",
        ]
        return "\n".join(lines)

    def choices(self, state):
        """For each legal action, its reward and successors. Doing nothing has the key ()."""
        now = self.marked | dict(zip(self.start, state, strict=True))
        if True in self.ends[1](now):
            return None
        ranges = {"bool": (False, True), "level": ("@mid", "@low", "@high"), "int": (0, -1, 1)}
        options = {key: ranges[kind] for name, kind in self.actions.items() for key in keys(name)}
        found = {}
        for values in product(*options.values()):
            action = dict(zip(options, values, strict=True))
            changes = tuple((key, x) for key, x in action.items() if x != options[key][0])
            if len(changes) <= self.max_changes and all(True in rule(now | action) for _, rule in self.rules):
                found[changes] = self.step(now | action)
        return found

    def step(self, env):
        cases = [(1, env)]
        for name, (_, function) in self.definitions.items():
            for _, x in keys(name.rstrip("'")):
                cases = [
                    (chance * share, {**case, (name, x): value})
                    for chance, case in cases
                    for value, share in function({**case, "?x": x}).items()
                ]
        reward = sum(p * q * value for p, case in cases for value, q in self.reward[1](case).items())
        return reward, mixed((p, {tuple(case[f"{n}'", x] for n, x in self.start): 1}) for p, case in cases)

    def value(self, policy="best"):
        """Minus infinity where the policy can be left without a legal action."""

        @cache
        def value(state, steps):
            if not steps or (choices := self.choices(state)) is None:
                return 0
            worth = [
                reward + self.discount * sum(p * value(after, steps - 1) for after, p in successors.items())
                for action, (reward, successors) in choices.items()
                if policy != "nothing" or not action
            ]
            return -math.inf if not worth else max(worth) if policy == "best" else sum(worth) / len(worth)

        return value(tuple(self.start.values()), self.horizon)
