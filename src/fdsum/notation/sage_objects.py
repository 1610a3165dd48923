"""Sage's objects. Whoever holds one has imported Sage, so it is never imported here."""

import sys
from collections.abc import Collection
from typing import Any

from fdsum.errors import FdsumError
from fdsum.notation.grammar import names_in
from fdsum.notation.messages import quote, shortened


def is_from_sage(value: Any, module: str = "structure.element", kind: str = "RingElement") -> bool:
    """Whether a value is of a class of Sage: by default a number, polynomial or expression."""
    return isinstance(value, getattr(sys.modules.get(f"sage.{module}"), kind, ()))


def sage_text(value: Any, constants: Collection[str] = ()) -> Any:
    """A function of Sage's as text in our grammar. Any other value stays as it is.

    Text loses the ring, and makes a variable of pi. So only these `constants` may occur.
    """
    if not is_from_sage(value):
        return value
    text = repr(value)
    if is_from_sage(value, kind="Expression"):
        if others := names_in(text) - {*map(str, value.variables()), *constants}:
            raise FdsumError(
                f"{quote(text)} holds {shortened(min(others))}, which cannot stand here"
            )
        return text
    ring = value.parent()
    while str(ring) not in ("Integer Ring", "Rational Field"):
        kind = type(ring).__name__
        if "PolynomialRing" not in kind and "FractionField" not in kind:
            raise FdsumError(
                f"{quote(text)} is over the {shortened(str(ring))}, and must be a rational "
                "function over ZZ or QQ"
            )
        ring = ring.base_ring()
    return text
