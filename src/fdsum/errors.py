"""The errors that fdsum raises on purpose."""


class FdsumError(ValueError):
    """An input or a request that fdsum refuses. The message names the value and the cause."""


class WrongTypeError(FdsumError, TypeError):
    """A value of the wrong kind, such as a float where an integer belongs."""


class LimitError(FdsumError):
    """A valid request that is beyond a stated limit of time or size."""


class CheckError(ArithmeticError):
    """Two computations of one value differ. No input is to blame, so this is no `FdsumError`."""


def in_context(error: FdsumError, start: str) -> FdsumError:
    """The same refusal, with these words before its message."""
    kind = next(k for k in (LimitError, WrongTypeError, FdsumError) if isinstance(error, k))
    return kind(f"{start}{error}")
