"""A connection to an existing Dask cluster."""

import logging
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
    with _without_dasks_log():
        try:
            client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            cause = str(error).partition("\n")[0]
            raise InputError(f"expected a Dask scheduler at {shown(address)}, found: {cause}") from None
        with client:
            yield client


@contextmanager
def _without_dasks_log() -> Iterator[None]:
    """The client logs a traceback for each lost connection, which its caller deals with in one line."""
    logger, silence = logging.getLogger("distributed.client"), logging.Filter("nothing")
    logger.addFilter(silence)
    try:
        yield
    finally:
        logger.removeFilter(silence)
