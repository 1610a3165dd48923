"""Opening users' files, where `-` is standard input."""

import contextlib
from collections.abc import Iterator
from typing import IO

from fdsum.errors import FdsumError, in_context


@contextlib.contextmanager
def opened(path: str) -> Iterator[IO[bytes]]:
    """`path` for reading. Refusals of its content get its name."""
    # Unbuffered, so that a slow pipe hands over each line as it comes.
    with open(0 if path == "-" else path, "rb", buffering=0, closefd=path != "-") as file:
        try:
            yield file
        except FdsumError as error:
            raise in_context(error, f"{'standard input' if path == '-' else path}: ") from None
