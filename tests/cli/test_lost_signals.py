"""Code that cannot pass an interruption on, or that turns it into something else."""

import ctypes
import signal
import time

import pytest


def in_a_callback(number):
    ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(number))()
    for _ in range(3000):
        time.sleep(0.01)
    pytest.fail("the signal was lost")


def as_another_error(number):
    try:
        signal.raise_signal(number)
    except KeyboardInterrupt:
        raise ImportError("initialization failed") from None


@pytest.mark.parametrize("way", [in_a_callback, as_another_error])
def test_a_kill_is_never_lost(cli, monkeypatch, way):
    monkeypatch.setattr("planc.api.solve", lambda *_, **__: way(signal.SIGTERM))
    monkeypatch.delenv("PLANC_DEBUG")
    run = cli("solve", "tiles/01", "tiles/02")
    assert (run.code, run.out, run.err) == (130, "", "")
