import os
from dataclasses import replace

import pytest

import planc
from planc.dice import Scores, store

GAME = planc.load("dice-2018/02")


def solve(game=GAME, **settings):
    news = []
    return planc.solve(game, notify=news.append, **settings), news


def layer_file(cache, layer):
    [path] = cache.rglob(f"layer-{layer:02}.bin")
    return path


def test_a_saved_table_is_found_by_content_and_not_by_name():
    first, _ = solve()
    again, news = solve(replace(GAME, name="renamed"))
    assert (first.cached_layers, again.cached_layers, again.value, news) == (0, 10, first.value, [])
    for other in replace(GAME, rules="prose"), replace(GAME, scores=Scores(five_of_a_kind=51)):
        assert solve(other)[0].cached_layers == 0


def test_no_cache_neither_reads_nor_writes(cli, cache):
    cli("solve", "dice-2018/02", "--no-cache")
    assert not cache.exists()
    solve()
    assert cli("solve", "dice-2018/02", "--no-cache", "--json").json["cached_layers"] == 0


@pytest.mark.parametrize(
    "damage",
    [
        lambda data, other: b"",
        lambda data, other: data[:-5],
        lambda data, other: data + b"\0",
        lambda data, other: data[:100] + bytes([data[100] ^ 1]) + data[101:],
        lambda data, other: other,  # sound and of the same size, but another layer
    ],
)
def test_a_damaged_layer_is_noticed_and_rebuilt(cache, damage):
    first, _ = solve()
    path = layer_file(cache, 4)
    sound = path.read_bytes()
    path.write_bytes(damage(sound, layer_file(cache, 6).read_bytes()))
    again, [news] = solve()
    assert "layer-04.bin is damaged" in news
    assert (again.cached_layers, again.value, path.read_bytes()) == (9, first.value, sound)


def test_another_format_version_is_not_read(monkeypatch):
    solve()
    monkeypatch.setattr(store, "FORMAT_VERSION", store.FORMAT_VERSION + 1)
    assert solve()[0].cached_layers == 0


def test_an_interrupted_solve_resumes_at_its_layer():
    def interrupt(label, done, total):
        if label == "layer 7 of 10":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(progress=interrupt)
    steps = []
    resumed, _ = solve(progress=lambda *step: steps.append(step))
    assert (resumed.cached_layers, resumed.value) == (6, solve(cache=False)[0].value)
    assert steps[0][0] == "layer 7 of 10"
    assert steps[-1][1] == steps[-1][2]


def test_what_a_killed_writer_left_is_removed(cache):
    solve()
    path = layer_file(cache, 3)
    scratch = path.rename(path.with_name(".layer-03.bin.0badcafe.part"))
    os.utime(scratch, (0, 0))
    solve()
    assert path.exists()
    assert not scratch.exists()


def test_a_cache_that_cannot_be_written_costs_one_line(cache):
    cache.write_text("a file, where a folder should be")
    result, [news] = solve()
    assert result.value == pytest.approx(160.03, abs=0.01)
    assert "going on without saving" in news
