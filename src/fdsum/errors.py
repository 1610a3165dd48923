"""The errors that fdsum raises on purpose. All of them are `FdsumError`s."""


class FdsumError(ValueError):
    """An input or a request that fdsum refuses. The message names the value and the cause."""


class WrongTypeError(FdsumError, TypeError):
    """A value of the wrong kind, such as a float where an integer belongs."""


class LimitError(FdsumError):
    """A valid request that is beyond a stated limit of time or size."""
