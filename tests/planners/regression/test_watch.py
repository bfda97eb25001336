import threading

import pytest

from planc import LimitError
from planc.planners.regression.watch import Watch
from planc.planners.runtime.budget import Budget
from planc.planners.status import Status

from .naive import unlimited


def test_the_deadline_holds_while_the_work_is_blocked_and_the_work_then_ends():
    watch = Watch(Budget.start(0.01), lambda *_: None)
    release, ended = threading.Event(), threading.Event()

    def work():
        release.wait()
        try:
            watch.check()
        except LimitError:
            ended.set()

    with pytest.raises(LimitError) as stop:
        watch.run(work)
    assert stop.value.status is Status.TIMEOUT
    release.set()
    assert ended.wait(30)


def test_a_full_node_table_is_a_memout():
    def work():
        raise MemoryError

    with pytest.raises(LimitError) as stop:
        unlimited().run(work)
    assert stop.value.status is Status.MEMOUT


def test_other_errors_reach_the_caller():
    with pytest.raises(ZeroDivisionError):
        unlimited().run(lambda: 1 / 0)
