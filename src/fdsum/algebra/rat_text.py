"""LattE's `.rat` files: a sum of terms such as (-1)*x[0]^(-2)*x[1]/((1-x[0])*(1-x[1]^3)).

A file can hold a million terms, all of one shape, so it is matched a term at a time and does not
go through the parser of expressions.
"""

import re
from collections.abc import Iterator
from functools import cache

from fdsum.algebra.terms import Monomial, Term, require_dimension, term_limit
from fdsum.errors import FdsumError, LimitError
from fdsum.notation.digits import from_decimal
from fdsum.notation.messages import quote
from fdsum.progress import paced, poll

_INTEGER = r"(?:[0-9]++|\(-[0-9]++\))"
_POWER = rf"x\[[0-9]{{1,3}}\](?:\^{_INTEGER})?+"
_MONOMIAL = rf"(?:1|{_POWER}(?:\*{_POWER})*+)"
_FACTOR = rf"\(1-{_MONOMIAL}\)"
_TERM = re.compile(
    rf"(?:(?P<coefficient>{_INTEGER})\*)?"
    rf"(?P<above>{_MONOMIAL}|\({_MONOMIAL}(?:\+{_MONOMIAL})*+\))"
    rf"(?:/\((?P<below>{_FACTOR}(?:\*{_FACTOR})*+)\))?"
)
_INDEX_AND_EXPONENT = re.compile(rf"x\[([0-9]+)\](?:\^({_INTEGER}))?")


def rat_terms(text: str, variables: int) -> list[Term]:
    """The terms of a file's text, with exponents for this many variables."""
    if count_variables(text) > variables:
        raise FdsumError(f"the .rat file has more variables than the {variables} of this cone")

    @cache
    def monomial(written: str) -> Monomial:
        exponents = [0] * variables
        for index, exponent in _INDEX_AND_EXPONENT.findall(written):
            exponents[int(index)] += _integer_or_one(exponent)
        return Monomial(1, tuple(exponents))

    terms = []
    for number, match in _matches(text):
        factors = match["below"][3:-1].split(")*(1-") if match["below"] else []
        denominator = tuple(map(monomial, factors))
        if not all(any(m.exponents) for m in denominator):
            raise FdsumError(f"line {number} of the .rat file divides by zero")
        if coefficient := _integer_or_one(match["coefficient"]):
            for written in match["above"].split("+"):
                terms.append(Term(Monomial(coefficient, monomial(written).exponents), denominator))
        limit = term_limit(len(denominator), variables, 0)
        if len(terms) > limit:
            raise LimitError(f"the .rat file has more than {limit:,} terms, the limit at this size")
    return terms


def _matches(text: str) -> Iterator[tuple[int, re.Match[str]]]:
    """Each term, with the number of its line. A + stands between any two."""
    expects_term = True
    for number, line in enumerate(paced(text.splitlines()), 1):
        # Spaces mean nothing, but 1 2 must not become 12.
        packed = "".join(re.sub(r"(?<=[0-9])\s+(?=[0-9])", "?", line).split())
        place = 0
        while place < len(packed):
            if expects_term and (match := _TERM.match(packed, place)):
                yield number, match
                place = match.end()
                poll()
            elif not expects_term and packed[place] == "+":
                place += 1
            else:
                raise FdsumError(
                    f"line {number} of the .rat file is not a term of LattE's generating "
                    f"function: {quote(line)}"
                )
            expects_term = not expects_term
    if expects_term:
        raise FdsumError("the .rat file is empty or cut short: a term is missing at its end")


def count_variables(text: str) -> int:
    indices = set(re.findall(r"\[\s*([0-9]{1,3})\s*\]", text))
    count = max(map(int, indices), default=-1) + 1
    require_dimension(count, "variables")
    return count


def _integer_or_one(written: str | None) -> int:
    if not written:
        return 1
    return -from_decimal(written[2:-1]) if written[0] == "(" else from_decimal(written)
