"""The limits on the number and the size of terms, which the symbolic routes hold in memory."""

from fdsum import limits
from fdsum.errors import LimitError


def term_limit(dimension: int, variables: int, bits: int) -> int:
    """How many terms may be held, each of `dimension` factors with exponents of `bits` bits."""
    integer_bytes = 40 + bits // 8
    term_bytes = (dimension + 1) * (150 + variables * integer_bytes)
    return max(1, min(limits.MAX_TERMS, limits.MAX_TERM_BYTES // term_bytes))


def require_dimension(dimension: int, what: str) -> None:
    if dimension > limits.MAX_DIMENSION:
        raise LimitError(f"{dimension:,} {what} are more than the limit of {limits.MAX_DIMENSION}")


def require_terms(count: int) -> None:
    if count > limits.MAX_TERMS:
        raise LimitError(f"the result has more than {limits.MAX_TERMS:,} terms, which is the limit")
