import errno
import pickle

import pytest

from planc import InputError, LimitError, Status
from planc.planners.runtime import exhaustion
from planc.planners.runtime.exhaustion import memory_as_limit, out_of_memory


def caused_by(error, cause):
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    "error",
    [
        MemoryError(),
        OSError(errno.ENOMEM, ""),
        ImportError("libopenblas.so: failed to map segment from shared object"),
        caused_by(SystemError("returned a result with an exception set"), MemoryError()),
    ],
)
def test_a_lack_of_memory_is_a_limit_whatever_error_it_comes_as(error):
    with pytest.raises(LimitError) as raised, memory_as_limit():
        raise error
    assert raised.value.status is Status.MEMOUT


@pytest.mark.parametrize("error", [TypeError("a bug"), InputError("no course 'out of memory'"), LimitError()])
def test_other_errors_pass(error):
    with pytest.raises(type(error)) as raised, memory_as_limit():
        raise error
    assert raised.value is error


def test_a_library_may_fail_in_any_way_when_no_addresses_are_left(monkeypatch):
    monkeypatch.setattr(exhaustion, "free_address_space", lambda: 4096)
    with pytest.raises(LimitError), memory_as_limit():
        raise TypeError("incompatible function arguments")


def test_the_status_crosses_processes():
    assert pickle.loads(pickle.dumps(out_of_memory())).status is Status.MEMOUT
