"""Records what a release promises, in a folder named after its version. The tests hold every such folder.

After a release, run this file with the Python of a clean checkout of it, and commit the new folder:

    path/to/release/.venv/bin/python tests/release/record.py

First add what is new in that release to inputs/ and to the tables below. A folder holds all that it is tested
with, so never edit one or record it again: a test that fails has found a broken promise.

    files/        inputs/, and what the release wrote from them
    values.json   what the release read back from those files
    surface.json  names, settings, commands, choices, make targets, exit codes and JSON keys
"""

import dataclasses
import inspect
import io
import json
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import reduce
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import planc
from planc.cli.main import main

HERE = Path(__file__).resolve().parent

PACKAGES = ["planc", "planc.planners.mdp"] + [
    f"planc.{domain}"
    for domain in ("advising", "blackjack", "degree", "dice", "games", "general", "snakes", "strips", "tiles")
]
# What the manual names beyond each package's __all__.
DOCUMENTED = {
    "planc": "__version__",
    "planc.Status": "OPTIMAL BOUNDED FEASIBLE UNSOLVABLE TIMEOUT MEMOUT",
    "planc.planners.mdp.MDP": "explore from_table from_arrays",
    "planc.planners.budget.Budget": "start",
}
# Users only receive these, so their constructors and fields are no promise.
NEVER_CONSTRUCTED = ("Compiled", "MDP", "RddlProblem", "Solution", "Status", "Values")
# The documented members of each of `samples()`. The fields of a public dataclass are added to them.
MEMBERS = {
    "result": "to_dict courses relevant plan_cost plan_courses",
    "advising_policy": "__call__ agent",
    "dice_policy": "agent",
    "rddl_policy": "agent",
    "rddl_result": "first_action rddl_domain domain_file horizon discount",
    "degree_result": "terms fewest_terms graduation on_time following_plan",
    "compiled": "domain_pddl problem_pddl write to_problem interpret scale",
    "compiled_strips": "domain_pddl problem_pddl write to_problem interpret",
    "simulation": "to_dict",
    "advice": "keys text",
    "scores": "scores totals to_dict",
    "game": "after position successors picture",
    "game_solution": "verdict best_moves best_line covers",
    "mdp": "states index actions",
    "mdp_solution": "values value error action policy action_values iterations",
    "mdp_values": "values value error",
    "square_simulation": "mean",
}
# Keywords that no signature shows: the documented defaults of `solve`, and examples for the others.
SETTINGS = {
    **dict.fromkeys(["planner", "planner_command", "encoding", "time_limit", "memory_limit", "scheduler"]),
    **{"engine": "auto", "prune": True, "validate": False, "cache": True, "seed": 0},
    **dict.fromkeys(["domain", "search", "log"]),
}
LOAD_KEYWORDS = {
    "courses.csv": {"per_semester": 2, "horizon": 9, "penalty": 7},
    "dice.rddl": {"rules": "prose"},
    "curriculum.csv": {"credits": 9, "within": 5},
    "machines/workshop.rddl": {"horizon": 5},
}
SITUATIONS = {
    "courses.csv": {"passed": ["Logic"], "failed": ["Planning"], "semester": 3},
    "dice.rddl": {
        "dice": "6r,6g,5r,5r,1g",
        "rolls_left": 1,
        "taken": ["reds"],
        "value_level": 1,
        "color_level": 1,
    },
    "machines/workshop.rddl": {"state": {"status(saw)": "@broken"}, "step": 4},
}
# Each is refused for its "?", with a list of what may stand there.
CHOICES = [
    *(f"solve {name} --engine ?" for name in ("courses.csv", "dice.rddl", "tiles.toml", "snakes.toml")),
    *(f"solve {name} --engine ?" for name in ("game.toml", "lamps.pddl")),
    *(f"compile {name} --encoding ?" for name in ("courses.csv", "tiles.toml")),
    *(f"simulate {name} --simulator ?" for name in ("courses.csv", "dice.rddl", "snakes.toml")),
    *(f"solve {name} --engine ?" for name in ("curriculum.csv", "machines/workshop.rddl")),
    *(f"simulate {name} --simulator ?" for name in ("curriculum.csv", "machines/workshop.rddl")),
    "solve tiles.toml --planner ?",
    "solve dice.rddl --rules ?",
    "draw tiles.toml -o picture.?",
    "blackjack 0.3 --rules ?",
    "blackjack 0.3 --labels ?",
    "snakes ?",
    "game ?",
]
WRITERS = [
    "generate advising --courses 6 --levels 3 --seed 1 -o courses.rddl",
    "generate tiles --size 3x3 --gold 2 --silver 1 --seed 1 -o generated.toml",
    "game connect-four --size 3x3 --connect 3 --moves 2 --engine bdd --save bdd.zip",
    "game game.toml --engine lists --save lists.zip",
    "solve dice.rddl",
    "bench courses.csv tiles.toml --engine milp --horizon 12 --time-limit 600 --out bench",
    "compile advising-2018/01 --out compiled",
    "solve courses.csv tiles.toml --engine fast-downward --out solved",
    "degree degree.csv --credits 7 --out handout",
    "solve machines/workshop.rddl --out rddl",
    "game connect-four --size 7x5 --engine search",
]
# Each runs with --json, in a copy of files/.
RUNS = [
    "list",
    "solve courses.csv --engine exact",
    "solve courses.csv --engine fast-downward",
    "solve courses.rddl --engine exact",
    "solve dice.rddl --no-cache",
    "solve dice.rddl --engine partition",
    "solve tiles.toml --engine milp",
    "solve generated.toml --engine fast-downward",
    "solve snakes.toml",
    "solve game.toml",
    "compile courses.csv --out new",
    "simulate courses.csv --engine milp --episodes 10",
    "simulate dice.rddl --episodes 10",
    "simulate snakes.toml --episodes 10",
    "next courses.csv --passed Logic --engine exact",
    "next dice.rddl",
    "next dice.rddl --dice 6r,6g,5r,5r,1g --rolls-left 1",
    "next dice.rddl --dice 6r,6g,5r,5r,1g --rolls-left 0",
    "draw snakes.toml -o snakes.svg",
    "plan lamps-domain.pddl lamps.pddl",
    "strips lamps-domain.pddl lamps.pddl --out strips",
    "interpret courses.csv solved/p-courses.plan",
    "interpret tiles.toml solved/p-tiles.plan",
    "snakes custom1 --circle --compare --simulate 10",
    "blackjack 4/13 --simulate 10",
    "game nim --heaps 1,2 --engine lists",
    "game --load bdd.zip",
    "game --load lists.zip",
    "score scores.csv --reference solved",
    "bench snakes.toml --out new-bench",
    "plan lamps-domain.pddl lamps.pddl --planner-command 'true {domain} {problem} {plan}'",
    "solve missing.csv",
    "solve unsolvable.toml --engine milp",
    "solve dice-2018/15 --memory-limit 1M",
    "degree degree.csv --credits 7 --passed Safety --start Spring --within 3 --engine milp",
    "degree curriculum.csv --pass-rate 0.8 --system quarter --ignore-unknown --engine milp",
    "degree handout/p-degree-plan.csv --credits 7 --engine milp",
    "degree degree.csv --credits 1 --engine milp",
    "next degree.csv --rules degree --passed Safety --engine milp",
    "simulate curriculum.csv --engine milp --episodes 10",
    "interpret degree.csv handout/p-degree.plan --rules degree --credits 7",
    "solve machines/workshop.rddl --domain machines/domain.rddl --engine general",
    "solve courses.rddl --engine general",
    "simulate machines/workshop.rddl --episodes 10",
    "next machines/workshop.rddl --state spares=1 --step 4",
    "game connect-four --size 7x5 --moves 33 --engine search",
    "plan lamps-domain.pddl lamps.pddl --search 'astar(blind())' --log planner.log",
]


def run(command):
    """The exit code, standard output and standard error of `planc COMMAND`."""
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        code = main(shlex.split(command))
    return code, out.getvalue(), err.getvalue()


def samples():
    """An object of each kind that the API takes or returns. Call it in a copy of files/."""
    from planc import blackjack, dice, games, snakes
    from planc.planners import mdp

    curriculum, board = planc.load("courses.csv"), planc.load("snakes.toml")
    result, game = planc.solve(curriculum, engine="exact"), planc.load("game.toml")
    model = mdp.MDP.from_table({"start": {"go": [(1, "end", 1)]}, "end": {}})
    degree, workshop = (
        planc.load(HERE / "inputs/curriculum.csv"),
        planc.solve(HERE / "inputs/machines/workshop.rddl"),
    )
    return {
        "degree": degree,
        "degree_course": degree.courses[0],
        "degree_result": planc.solve(degree, engine="milp"),
        "rddl_result": workshop,
        "rddl_policy": workshop.policy,
        "result": result,
        "curriculum": curriculum,
        "course": curriculum.courses[0],
        "advising_policy": result.policy,
        "compiled": planc.compile(curriculum),
        "compiled_strips": planc.compile("lamps.pddl", strips=True),
        "simulation": planc.simulate(curriculum, result, episodes=2),
        "advice": planc.advise("dice.rddl", {}),
        "scores": planc.score("scores.csv", references=["solved"]),
        "dice_game": dice.DiceGame(),
        "dice_scores": dice.Scores(),
        "dice_bonus": dice.DiceGame().value_bonus,
        "dice_policy": planc.solve("dice.rddl").policy,
        "tile_board": planc.load("tiles.toml"),
        "snakes_board": board,
        "die": board.dice[0],
        "lane": board.lanes[0],
        "square_simulation": snakes.simulate_squares(board, episodes=2)[0],
        "blackjack": blackjack.Blackjack("4/13"),
        "game": game,
        "transition": game.transitions[0],
        "ending": games.tic_tac_toe().endings[0],
        "position": game.position,
        "game_solution": games.load_solution("bdd.zip")[1],
        "mdp": model,
        "mdp_solution": mdp.solve(model),
        "mdp_values": mdp.evaluate(model, {}),
    }


def look_up(name, objects):
    first, *rest = name.split(".")
    return pkgutil.resolve_name(name) if first == "planc" else reduce(getattr, rest, objects[first])


def public_names(objects):
    exported = [f"{package}.{name}" for package in PACKAGES for name in import_module(package).__all__]
    public = [look_up(name, objects) for name in exported]
    members = {owner: names.split() for owner, names in (DOCUMENTED | MEMBERS).items()}
    for owner, sample in objects.items():
        if any(type(sample) is item for item in public) and type(sample).__name__ not in NEVER_CONSTRUCTED:
            fields = dataclasses.fields(sample) if dataclasses.is_dataclass(sample) else ()
            names = [field.name for field in fields if field.init] or getattr(sample, "_fields", ())
            members.setdefault(owner, []).extend(names)
    return exported, exported + [f"{owner}.{name}" for owner, names in members.items() for name in names]


def describe(name, objects):
    """What callers rely on: a constant's value, an error's bases, or the parameters."""
    item = look_up(name, objects)
    short_name = name.rpartition(".")[2]
    if short_name.isupper() and not inspect.isclass(item):
        return {"value": json.loads(json.dumps(item))}
    if inspect.isclass(item) and issubclass(item, Exception):
        public = [base for base in item.__mro__ if base.__name__ in planc.__all__ or base is Exception]
        return {"bases": [base.__name__ for base in public]}
    if inspect.isroutine(item) or (inspect.isclass(item) and short_name not in NEVER_CONSTRUCTED):
        return {"parameters": [_parameter(each) for each in inspect.signature(item).parameters.values()]}
    return {}


def _parameter(parameter):
    described = {"name": parameter.name, "kind": parameter.kind.name}
    if (default := parameter.default) is not parameter.empty:
        opaque = callable(default) or dataclasses.is_dataclass(default)  # whose repr shows any new field
        described["default"] = f"<{type(default).__name__}>" if opaque else repr(default)
    return described


def command_help(command):
    """The arguments, options and subcommands that `--help` shows."""
    code, text, complaint = run(f"{command} --help")
    assert code == 0, complaint

    def entries(section):
        body = "".join(re.findall(rf"^{section}:\n((?:  .*\n)+)", text, re.MULTILINE))
        return re.findall(r"^  (\S.*(?:\n   .*)*)", body, re.MULTILINE)

    options = {}
    for entry in entries("Options(?: for .*)?"):
        words = re.split(r"\s\s+", entry)[0].replace(", ", " ").replace(" / ", " ").split()
        default = re.search(r"\[default: ([^\s;\]]+)[;\]]", " ".join(entry.split()))
        for flag in (word for word in words if word.startswith("-")):
            shown = {"takes_value": not words[-1].startswith("-"), "required": "[required]" in entry}
            options[flag] = options.get(flag, {}) | shown  # a flag that domains share is in each group
            options[flag] |= {"default": default[1]} if default else {}
    return {
        "arguments": [
            {"many": "..." in entry.split()[0], "required": "[required]" in entry}
            for entry in entries("Arguments")
        ],
        "options": options,
        "commands": [entry.split()[0] for entry in entries("Commands")],
    }


def all_commands(command=""):
    found = {command: command_help(command)}
    for name in found[command]["commands"]:
        found |= all_commands(f"{command} {name}".strip())
    return found


def key_paths(value, path=""):
    """Such as ".tiles[].row"."""
    if path == ".graduation_semesters":  # its keys are what the episodes happened to take
        return set()
    if isinstance(value, dict):
        nested = (key_paths(item, f"{path}.{key}") | {f"{path}.{key}"} for key, item in value.items())
    else:
        nested = (key_paths(item, f"{path}[]") for item in (value if isinstance(value, list) else ()))
    return set().union(*nested)


def outcome(command):
    """The exit code, the JSON keys, and those values that no better solver or other seed would change."""
    code, out, _ = run(f"{command} --json")
    records = [json.loads(line) for line in out.splitlines()]
    first = records[0] if records else {}
    kept = ["format_version", "domain", "objective", "plan_cost", "positions", "plies"]
    if first.get("status") in ("optimal", "unsolvable") or first.get("optimal"):
        kept += ["status", "value"]
    return {
        "code": code,
        "keys": sorted(set().union(*map(key_paths, records))),
        "values": {key: first[key] for key in kept if key in first},
    }


def verdicts(path):
    """The verdict and best moves of each position that a saved game reaches, by the first moves to it."""
    from planc.games import load_solution

    game, solution = load_solution(path)
    lines, found = {game.position: ()}, {}
    for position in (queue := [game.position]):
        found[" ".join(lines[position])] = json.dumps(
            [solution.verdict(position), sorted(solution.best_moves(position), key=str)]
        )
        for move, after in sorted(game.successors(position).items(), key=lambda pair: str(pair[0])):
            if after not in lines:
                lines[after] = (*lines[position], str(move))
                queue.append(after)
    return found


def make_targets(checkout):
    rules = subprocess.run(["make", "-pn", "help"], cwd=checkout, capture_output=True, text=True, check=True)
    phony = " ".join(re.findall(r"^\.PHONY: ([^$\n]*)$", rules.stdout, re.MULTILINE))
    return sorted(set(phony.split()) - {"FORCE"})


def _surface():
    objects = samples()
    exported, names = public_names(objects)
    return {
        "exported": exported,
        "names": {name: describe(name, objects) for name in names},
        "settings": SETTINGS,
        "load_keywords": LOAD_KEYWORDS,
        "situations": SITUATIONS,
        "commands": all_commands(),
        "choices": {line: re.search(r"\((.*?)\), found", run(line)[2])[1].split(", ") for line in CHOICES},
        "catalogue": [json.loads(line)["instance"] for line in run("list --json")[1].splitlines()],
        "make_targets": make_targets(Path(planc.__file__).parents[1]),
        "runs": {command: outcome(command) for command in RUNS},
    }


def _values():
    return {
        "games": {path.name: verdicts(path) for path in sorted(Path().glob("*.zip"))},
        "dice": planc.solve("dice.rddl").value,
        "advice": {name: planc.advise(name, given).keys["value"] for name, given in SITUATIONS.items()},
        "bench": next(command for command in WRITERS if command.startswith("bench")),
        "scores": planc.score("scores.csv", references=["solved"]).to_dict(),
    }


def _as_json(value, depth=0):
    """An entry a line."""
    if not isinstance(value, dict) or depth == 2 or not value:
        return json.dumps(value, ensure_ascii=False)
    pad = " " * (depth + 1)
    lines = (f"{pad}{json.dumps(key)}: {_as_json(item, depth + 1)}" for key, item in value.items())
    return "{\n" + ",\n".join(lines) + "\n" + " " * depth + "}"


def record(folder):
    with TemporaryDirectory() as scratch:
        files, copy = Path(scratch, "release", "files"), Path(scratch, "copy")
        os.environ["PLANC_CACHE_DIR"] = "cache"
        with chdir(shutil.copytree(HERE / "inputs", files)):
            for command in WRITERS:
                code, _, complaint = run(command)
                assert code == 0, f"{command}: {complaint}"
            # Large, and nothing needs them to resume.
            Path("bench/report.html").unlink()
            shutil.rmtree("bench/pictures")
        with chdir(shutil.copytree(files, copy)):
            for name, content in (("values.json", _values()), ("surface.json", _surface())):
                (files.parent / name).write_text(_as_json(content) + "\n", encoding="utf-8")
        shutil.copytree(files.parent, folder)


if __name__ == "__main__":
    if (HERE / planc.__version__).exists():
        sys.exit(f"{planc.__version__} is recorded already")
    record(HERE / planc.__version__)
