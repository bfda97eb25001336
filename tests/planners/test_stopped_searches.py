"""What a search of the Fast Downward family has proven when it does not end with its answer."""

from dataclasses import dataclass, field

import pytest

from planc import EngineError, LimitError
from planc.planners.classical import downward_engine
from planc.planners.classical.fast_downward import run_fast_downward
from planc.planners.classical.search_strings import preset_for_search
from planc.planners.classical.symk import run_symk
from planc.planners.runtime.budget import Budget
from planc.planners.runtime.process import Finished
from planc.strips.logistics import generate_logistics

from .test_fast_downward import trip

KILLED = 137
GREEDY, WEIGHTED = "[t=0s] Starting search: lazy_greedy", "[t=0s] Starting search: lazy_wastar"
EXHAUSTED = "[t=0s] Completely explored state space -- no solution!"
LAYER = "[t=0s] f = 3, 9 evaluated, 4 expanded"


@dataclass(frozen=True)
class UntilLine(Budget):
    """Its time is up once the planner has printed these words."""

    words: str = ""
    heard: list = field(default_factory=list)

    def hear(self, line):
        if self.words in line:
            self.heard.append(line)

    def expired(self):
        return bool(self.heard)


def stopped_at(words, preset):
    budget = UntilLine(words=words)
    return run_fast_downward(generate_logistics(10, 5, 20, seed=0), preset, budget, on_line=budget.hear)


def test_lama_that_runs_out_of_time_proves_nothing():
    run = stopped_at("Starting search: lazy_wastar", "lama")
    assert (run.status, run.lower_bound) == ("feasible", None) and run.cost == len(run.plan)


def test_astar_that_runs_out_of_time_has_a_bound_and_no_verdict():
    run = stopped_at("] f = ", "lmcut")
    # Each of 20 packages is loaded and unloaded, and ff-greedy finds a plan of 68 steps.
    assert (run.status, run.plan) == ("timeout", None) and 40 <= run.lower_bound <= 68


def test_a_limit_on_states_gives_the_same_result_however_soon_the_search_is_stopped():
    run = run_fast_downward(trip("(in c)"), "blind", Budget(expansions=1))
    assert (run.status, run.plan, run.lower_bound) == ("timeout", None, None)


def test_a_search_ends_when_it_has_had_its_cpu_seconds():
    run = run_fast_downward(generate_logistics(10, 5, 20, seed=0), "blind", Budget(planner_seconds=0.5))
    assert (run.status, run.plan, run.lower_bound) == ("timeout", None, None)


@pytest.fixture
def prints(monkeypatch):
    """Puts a recording in the planner's place, for endings that no test could bring about on cue."""

    def record(lines, code, plan="", timed_out=False):
        def play(_command, folder, _budget, on_line, *_):
            for line in lines:
                on_line(line)
            (folder / "sas_plan.1").write_text(plan)
            return Finished(code, timed_out, "\n".join(lines))

        monkeypatch.setattr(downward_engine, "run_process", play)

    return record


def ending(preset):
    return run_fast_downward(trip("(in c)"), preset, Budget())


@pytest.mark.parametrize(
    ("lines", "code", "status"),
    [
        ([GREEDY, WEIGHTED, EXHAUSTED], 0, "optimal"),
        ([GREEDY, EXHAUSTED], 0, "feasible"),
        ([GREEDY, EXHAUSTED, WEIGHTED], 0, "feasible"),
        ([WEIGHTED, EXHAUSTED], 1, "feasible"),
    ],
    ids=["to the end", "a greedy phase", "an earlier phase", "out of memory"],
)
def test_lama_is_optimal_only_if_its_last_phase_ran_out_of_states(prints, lines, code, status):
    prints(lines, code, "(fly a c)\n; cost = 5 (general cost)\n")
    assert ending("lama").status == status


def test_a_plan_that_was_cut_off_is_no_plan(prints):
    prints([LAYER], KILLED, "(drive a b)\n; cost = 1", timed_out=True)
    run = ending("lmcut")
    assert (run.status, run.plan, run.lower_bound) == ("timeout", None, 3)


@pytest.mark.parametrize(("preset", "derived"), [("ff-astar", 0), ("hmax", 1)])
def test_a_heuristic_that_may_overestimate_gives_no_bound(prints, preset, derived):
    prints([f"Translator derived variables: {derived}", LAYER], KILLED, timed_out=True)
    assert ending(preset).lower_bound is None


@pytest.mark.parametrize(
    "preset", ["cea", preset_for_search("astar(blind(), bound=2)")], ids=["cea", "bound"]
)
def test_an_incomplete_search_does_not_prove_that_there_is_no_plan(prints, preset):
    prints([EXHAUSTED], 12)
    with pytest.raises(LimitError, match="neither a plan nor a proof"):
        ending(preset)


def test_a_search_under_a_bound_really_ends_so():
    with pytest.raises(LimitError):
        ending(preset_for_search("astar(blind(), bound=2)"))


def test_a_crash_proves_nothing(prints):
    prints(["Segmentation fault"], 139)
    with pytest.raises(EngineError, match="exit code 139: Segmentation fault"):
        ending("lmcut")


def test_symk_needs_an_empty_frontier_to_prove_that_there_is_no_plan(prints):
    prints(["BOUND: 7 < 2147483647"], 12)
    with pytest.raises(LimitError):
        run_symk(trip("(in c)"), Budget())
