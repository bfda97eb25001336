"""Every engine, on one of its hardest problems, ends soon after a short limit.

Processor time is what counts, so a busy machine changes nothing; and the compiling of kernels does not count.
"""

import json
import os
import random
import subprocess
import sys
import time

import pytest
from numba.core.event import install_timer

import planc
from planc import catalogue
from planc.blackjack import Blackjack
from planc.cli.commands import next as next_command
from planc.files.source import Source
from planc.games import connect_four
from planc.loading import load_source
from planc.snakes import Board
from planc.snakes.board import Die
from planc.strips.logistics import generate_logistics
from planc.tiles.generator import generate_board

from ..tiles.test_limits import WITH_PEAKS

LIMIT, SLACK = 1.0, 6.0


def objects(stem, count):
    return ", ".join(f"{stem}{number}" for number in range(count))


def rddl(count, actions, reward, rule="true"):
    return f"""
    domain d {{
      types {{ o : object; }};
      pvariables {{
        x : {{state-fluent, bool, default = false}};
        {actions} : {{action-fluent, bool, default = false}};
      }};
      cpfs {{ x' = ~x; }};
      reward = {reward};
      action-preconditions {{ {rule}; }};
    }}
    non-fluents n {{ domain = d; objects {{ o : {{ {objects("m", count)} }}; }}; }}
    instance i {{ domain = d; non-fluents = n; max-nondef-actions = pos-inf; horizon = 3; discount = 1.0; }}
    """


def courses(count):
    def row(n):
        needs = f"C {n // 2} and C {n // 3}" if n > 9 else ""
        return f"C {n},{2 + n % 3},0.8,{needs},yes"

    return "\n".join(["course,credits,pass_probability,prerequisites,required", *map(row, range(count))])


COINS = f"""
(define (domain coins) (:requirements :probabilistic-effects :negative-preconditions)
  (:predicates (heads ?c) (beside ?c ?d))
  (:action toss :parameters (?c ?d) :precondition (and (not (heads ?c)) (not (= ?c ?d)))
    :effect (probabilistic 0.6 (heads ?c) 0.3 (not (heads ?d)))))
(define (problem many) (:domain coins) (:objects {objects("c", 40).replace(",", "")})
  (:init) (:goal (forall (?c) (heads ?c))))
"""


def text(name, content, companion=None, **keywords):
    return load_source(
        Source(name, content, companion=companion and Source("domain.pddl", companion)), **keywords
    )


def logistics():
    task = generate_logistics(12, 4, 30, 0)
    return text("p.pddl", task.problem, task.domain)


def tangled_board():
    squares = random.Random(0).sample(range(2, 10_000), 6000)
    jumps = list(zip(squares[::2], squares[1::2], strict=True))
    return Board(
        length=10_000,
        snakes={start: end for start, end in jumps if end < start},
        ladders={start: end for start, end in jumps if end > start},
        dice=[Die(f"d{low}", range(low, low + 12)) for low in range(1, 5)],
    )


# Each has an answer, since a fast machine may finish it within the limit.
HARD = {
    "advising": lambda: planc.load("advising-2018/20"),
    "blackjack": lambda: Blackjack(max_hands=8),
    "degree": lambda: text("d.csv", courses(300), rules="degree"),
    "dice": lambda: planc.load("dice-2018/20"),
    "games": connect_four,
    "general": lambda: planc.load("traffic-2011/10"),
    "ppddl": lambda: text("coins.pddl", COINS),
    "snakes": tangled_board,
    "strips": logistics,
    "tiles": lambda: text("b.toml", generate_board(60, 60, 12, 30, 0, True, 1)),
}
ENGINES = [(name, e) for name in catalogue.DOMAINS for e in ("auto", *catalogue.domain_named(name).engines)]


def solve_in_time(problem, **settings):
    compiling, before = [], sum(os.times()[:4])
    with install_timer("numba:compiler_lock", compiling.append):
        result = planc.solve(problem, time_limit=LIMIT, cache=False, **settings)
    assert sum(os.times()[:4]) - before - sum(compiling) < LIMIT * (os.cpu_count() or 1) + SLACK
    return result


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::planc.InputWarning")
@pytest.mark.parametrize(("domain", "engine"), ENGINES)
def test_every_engine_ends_soon_after_its_limit(domain, engine):
    assert solve_in_time(HARD[domain](), engine=engine).status != "unsolvable"


@pytest.mark.parametrize(
    "task",
    [
        rddl(60, "a", "sum_{?a : o, ?b : o, ?c : o, ?d : o} [x * (?a == ?b) * (?c == ?d)]"),
        rddl(40, "a(o)", "sum_{?c : o} [a(?c)]", "(sum_{?c : o} [2 * a(?c)]) == 41"),
    ],
    ids=["grounding", "listing actions"],
)
def test_the_limit_holds_before_the_search(task):
    assert solve_in_time(text("hard.rddl", task), engine="general").status == "timeout"


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::planc.InputWarning")
def test_the_limit_holds_between_the_searches_of_a_huge_degree():
    assert solve_in_time(text("d.csv", courses(6000), rules="degree")).status in ("timeout", "bounded")


@pytest.fixture
def reading_takes(monkeypatch):
    def slowed(seconds):
        def load(*arguments, **keywords):
            end = time.process_time() + seconds
            while time.process_time() < end:
                pass
            return load_source(*arguments, **keywords)

        monkeypatch.setattr("planc.loading.load_source", load)
        monkeypatch.setattr(next_command, "load_source", load)
        monkeypatch.setattr("planc.planners.runtime.interruption._GRACE_SECONDS", 0)

    return slowed


@pytest.mark.parametrize("command", ["solve", "degree", "simulate", "next"])
def test_a_reader_is_broken_off(cli, reading_takes, command):
    reading_takes(60)
    rules = ["--rules", "degree"] * (command != "degree")
    run = cli(command, "examples/degree.csv", *rules, "--time-limit", 0.01)
    assert (run.code, run.out) == (4, "")
    assert "the time limit was reached while reading examples/degree.csv" in run.err


def test_a_reader_is_held_to_the_memory_limit(reading_takes):
    reading_takes(60)
    with pytest.raises(planc.LimitError, match="memory limit was reached while reading") as raised:
        planc.solve("tiles/01", memory_limit="1M")
    assert raised.value.status == "memout"


def test_seconds_count_the_reading(cli, reading_takes):
    reading_takes(0.5)
    assert cli("solve", "examples/snakes-classic.toml", "--json").json["seconds"] >= 0.45


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak from /proc")
@pytest.mark.parametrize(
    ("command", "status"),
    [
        ("degree examples/degree.csv", "memout"),
        ("solve sysadmin-2011/01", "memout"),
        ("solve examples/ppddl/courier.pddl", "memout"),
        ("solve advising-2014/03 --engine exact", "bounded"),
    ],
)
def test_kernels_are_not_loaded_past_the_memory_limit(command, status):
    arguments = [*command.split(), "--json", "--memory-limit", "150M"]
    run = subprocess.run([sys.executable, "-c", WITH_PEAKS, *arguments], capture_output=True, text=True)
    answer, peaks = run.stdout.splitlines()
    assert json.loads(answer)["status"] == status
    assert status != "memout" or "MB more memory" in run.stderr
    assert max(map(int, peaks.split())) <= 150 * 1024
