from dataclasses import replace

import pytest
from hypothesis import given, settings

import planc
from planc import LimitError
from planc.dice import engines, exact, partition, workers
from planc.dice.bound import upper_bound
from planc.dice.space import Space
from planc.dice.sweep import Sweep
from planc.planners.runtime.budget import Budget

from .naive import naive_optimum, small_games


def test_the_partition_encloses_the_optimum(cli):
    record = cli("solve", "dice-2018/05", "--engine", "partition", "--json").json
    assert (record["status"], record["engine"], record["simulated_bound"]) == (
        "bounded",
        "partition",
        "lower",
    )
    assert record["parts"]["value"] == pytest.approx(72.51, abs=0.01)  # instance 1
    assert record["estimate"] == pytest.approx(sum(record["parts"].values()))
    assert record["estimate"] < record["lower"] < 161.59 < record["upper"] < 1.3 * 161.59
    assert record["lower"] == pytest.approx(record["value"] - 3.29 * record["stderr"], abs=0.01)


def test_the_sum_is_called_an_estimate(cli, monkeypatch):
    monkeypatch.setattr(partition, "_BATCHES", (32,))
    assert "sum, an estimate" in cli("solve", "dice-2018/02", "--engine", "partition").out


def test_a_game_of_one_section_is_its_own_partition():
    result = planc.solve("dice-2018/01", engine="partition")
    assert (result.status, result.value) == ("optimal", pytest.approx(72.51, abs=0.01))


@settings(max_examples=15)
@given(small_games())
def test_the_optimum_lies_between_the_sum_of_the_parts_and_the_upper_bound(game):
    """So each bonus is in exactly one part: filling one section after the other is a policy."""
    parts = sum(planc.solve(part, cache=False).value for part in partition.split(game).values())
    assert parts - 1e-3 <= naive_optimum(game) <= upper_bound(Sweep(Space(game)), Budget())


def test_a_time_limit_falls_back_on_the_partition(monkeypatch):
    def stop_in_layer_four(label, done, total):
        if label == "layer 4 of 8":
            raise LimitError

    monkeypatch.setattr(engines, "_QUICK_WORK", 0)
    monkeypatch.setattr(partition, "_BATCHES", (64,))
    news = []
    result = planc.solve("dice-2018/05", time_limit=600, progress=stop_in_layer_four, notify=news.append)
    assert (result.status, result.engine) == ("bounded", "partition")
    assert news == ["the exact solve got through 3 of 8 layers, and will resume there"]
    finished = planc.solve("dice-2018/05", time_limit=600)
    assert (finished.status, finished.cached_layers) == ("optimal", 3)


def test_a_time_limit_too_short_for_anything(cli):
    run = cli("solve", "dice-2018/15", "--time-limit", "0.001", "--json")
    assert (run.code, run.json["status"], run.json["value"]) == (4, "timeout", None)


def test_a_job_that_cannot_fit_says_so_before_it_starts(cli, cache):
    run = cli("solve", "dice-2018/15", "--memory-limit", "300M", "--json")
    assert (run.code, run.json["status"]) == (4, "memout")
    assert "solving 79,659,008 states exactly needs about" in run.err
    assert not cache.exists()


def test_a_long_run_tells_the_time_left(monkeypatch):
    monkeypatch.setattr(exact, "_NEWS_SECONDS", -1)
    news = []
    planc.solve("dice-2018/01", notify=news.append)
    assert news[-1] == "layer 6 of 6, 100 % done, about 0.0 min left"


def test_a_cluster_gives_the_same_table():
    distributed = pytest.importorskip("distributed")
    game = replace(planc.load("dice-2018/05"), categories=("ones", "twos", "reds", "blues", "flush"))
    local = {"n_workers": 2, "threads_per_worker": 1, "processes": False, "dashboard_address": None}
    with distributed.LocalCluster(protocol="tcp", host="127.0.0.1", **local) as cluster:
        result = planc.solve(game, scheduler=cluster.scheduler_address, cache=False)
        assert sum(worker.state.executed_count for worker in cluster.workers.values()) >= len(game.categories)
    assert result.value == planc.solve(game, cache=False).value


def test_a_solve_goes_on_after_losing_the_worker_that_held_its_layer(monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(workers._Cluster, "piece_work", 1)
    game = replace(planc.load("dice-2018/05"), categories=("ones", "twos", "reds", "blues", "flush"))
    local = {"n_workers": 1, "threads_per_worker": 1, "processes": False, "dashboard_address": None}
    share, news, victims = workers._Cluster._share, [], [0]

    def share_and_lose(*arguments):
        shared = share(*arguments)
        if victims:
            cluster.sync(cluster.workers[victims.pop()].close)
            cluster.scale(2)
        return shared

    monkeypatch.setattr(workers._Cluster, "_share", share_and_lose)
    with distributed.LocalCluster(protocol="tcp", host="127.0.0.1", **local) as cluster:
        result = planc.solve(game, scheduler=cluster.scheduler_address, cache=False, notify=news.append)
    assert "the cluster lost a worker: sending its work again" in news
    assert result.value == planc.solve(game, cache=False).value


def test_what_is_known_before_the_simulation_is_reported(monkeypatch):
    def out_of_time(*_):
        raise LimitError

    monkeypatch.setattr(partition, "play", out_of_time)
    result = planc.solve("dice-2018/02", engine="partition")
    assert (result.status, result.value) == ("timeout", None)
    assert result.estimate == result.lower < 160.03 < result.upper
