"""The connection to a Dask cluster."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

CONNECT_SECONDS = 5


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`, or a prompt error that says why there is none."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("a scheduler needs Dask: install reprostat's `cluster` extra") from None
    # Dask logs lost workers to standard error, which would fail a chapter that lost nothing.
    logger = logging.getLogger("distributed")
    former_level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        try:
            client = Client(address, timeout=CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise ConnectionError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        with client:
            try:
                client.wait_for_workers(1, timeout=CONNECT_SECONDS)
            except TimeoutError:
                raise ConnectionError(f"the Dask scheduler at {address} has no workers") from None
            yield client
    finally:
        logger.setLevel(former_level)
