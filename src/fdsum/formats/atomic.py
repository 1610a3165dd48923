"""Writing a file whole or not at all."""

import contextlib
import errno
import os
import stat
from collections.abc import Iterator
from typing import IO

from fdsum.errors import FdsumError

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextlib.contextmanager
def writing_to(path: str) -> Iterator[None]:
    """Gives the file's name to an error for lack of room, which a write raises without one."""
    try:
        yield
    except OSError as error:
        if error.errno in NO_ROOM and error.filename is None:
            error.filename = path
        raise


def is_stream(path: str) -> bool:
    """Whether this is a device or a pipe, which is written to and not replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


def _writable(path: str) -> str:
    target = os.path.realpath(path)
    if os.path.exists(target) and not os.access(target, os.W_OK):
        raise FdsumError(f"{path} is read-only")
    return target


def scratch_beside(path: str) -> IO[bytes]:
    """A file with no name, which no crash leaves behind. It fails where `replacing` would."""
    import tempfile

    try:
        return tempfile.TemporaryFile(dir=os.path.dirname(_writable(path)))
    except OSError as error:
        error.filename = path
        raise


@contextlib.contextmanager
def replacing(path: str) -> Iterator[IO[bytes]]:
    """A new file that takes the place of `path` when the block ends without an error."""
    if is_stream(path):
        with writing_to(path), open(path, "wb") as file:
            yield file
        return
    target = _writable(path)
    draft = os.path.join(os.path.dirname(target), f".fdsum-{os.urandom(6).hex()}.tmp")
    try:
        with writing_to(path), open(draft, "xb") as file:
            if os.path.exists(target):
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        if error.filename == draft:
            error.filename = path
        raise
    finally:
        with contextlib.suppress(OSError):
            os.remove(draft)
