"""The limits of the symbolic routes, which hold every term in memory."""

from fdsum.errors import LimitError

MAX_TERMS = 1_000_000  # of one short rational function
MAX_TERM_BYTES = 2**30  # of all its terms together, which lowers MAX_TERMS where they are wide
MAX_CTEUCLID_TERMS = 100_000
MAX_DIMENSION = 256  # of a cone, and the number of variables in an expression
MAX_FACTORS = 100  # in a denominator that is expanded or written out, counted with repeats
MAX_COEFFICIENT_DIGITS = 100_000
MAX_VALUE_DIGITS = 20_000_000  # of all the powers that one evaluation takes
MAX_TEXT = 10_000_000  # characters of an expression
MAX_DEPTH = 100  # of its brackets and exponents
MAX_WORK = 2_000_000  # products of small monomials, to multiply an expression out
MAX_DEGREE = 2_000  # of a polynomial that is held with all its coefficients
MAX_GROWTH = 2_000_000  # digits of a sum over roots of unity that grows with b, times its degree


def term_limit(dimension: int, variables: int, bits: int) -> int:
    """How many terms may be held, each of `dimension` factors with exponents of `bits` bits."""
    integer_bytes = 40 + bits // 8
    term_bytes = (dimension + 1) * (150 + variables * integer_bytes)
    return max(1, min(MAX_TERMS, MAX_TERM_BYTES // term_bytes))


def require_dimension(dimension: int, what: str) -> None:
    if dimension > MAX_DIMENSION:
        raise LimitError(f"{dimension:,} {what} are more than the limit of {MAX_DIMENSION}")


def require_terms(count: int) -> None:
    if count > MAX_TERMS:
        raise LimitError(f"the result has more than {MAX_TERMS:,} terms, which is the limit")
