"""The connection behind --scheduler."""

import contextlib
import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError
from typing import Any

from fdsum.cli.reports import import_extra
from fdsum.errors import FdsumError
from fdsum.notation.messages import quote

_CONNECT_SECONDS = 10


@contextlib.contextmanager
def connected(address: str) -> Iterator[Any]:
    """A Dask client. A failure of the cluster becomes one of our errors."""
    distributed = import_extra("distributed", "dask", "--scheduler")
    with contextlib.ExitStack() as stack:
        logging.disable()  # Dask would log each failure too, with its traceback
        stack.callback(logging.disable, logging.NOTSET)
        try:
            # A client that is given a malformed address hangs when it is closed.
            distributed.comm.get_address_host_port(address)
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise FdsumError(f"cannot reach the scheduler {quote(address)}: {error}") from None
        try:
            yield stack.enter_context(client)
        except CancelledError:
            raise FdsumError(f"the scheduler {quote(address)} dropped the job") from None
        except distributed.KilledWorker:
            raise FdsumError("a task killed several workers, perhaps for lack of memory") from None
