"""A connection to an existing Dask cluster."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..errors import InputError, missing_extra, shown

_SECONDS_TO_CONNECT = 10


@contextmanager
def cluster_client(address: str) -> Iterator[Any]:
    """Closing the client cancels what it submitted. The workers need planc installed."""
    try:
        from distributed import Client
    except ImportError:
        raise missing_extra("--scheduler", "cluster") from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        cause = str(error).partition("\n")[0]
        raise InputError(f"expected a Dask scheduler at {shown(address)}, found: {cause}") from None
    with client:
        yield client
