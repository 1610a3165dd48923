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
    """Connects a Dask client. A failure of the cluster becomes one of our errors."""
    distributed = import_extra("distributed", "dask", "--scheduler")
    # Collecting a client that failed to connect takes 20 s. One that connects is closed below.
    client_class = type("Client", (distributed.Client,), {"__del__": lambda _: None})
    with contextlib.ExitStack() as stack:
        logging.disable()  # Dask would log each failure too, with its traceback
        stack.callback(logging.disable, logging.NOTSET)
        try:
            distributed.comm.get_address_host_port(address)  # Dask takes "" for a local cluster
            client = client_class(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # a missing TLS setting, for one, is a TypeError
            cause = " ".join(str(error).split())
            raise FdsumError(f"cannot reach the scheduler {quote(address)}: {cause}") from None
        try:
            yield stack.enter_context(client)
        except CancelledError:
            raise FdsumError(f"the scheduler {quote(address)} dropped the job") from None
        except distributed.KilledWorker:
            raise FdsumError("a task killed several workers, perhaps for lack of memory") from None
