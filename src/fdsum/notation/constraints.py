"""Linear constraints as people write them, or as SymPy holds them, read into a `System`.

x, y >= 0,  0 <= z < 5;  3x + y/2 = 7 and x ≤ y
"""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate, islice
from math import gcd
from typing import Any, NamedTuple

from fdsum.errors import FdsumError, LimitError, WrongTypeError, in_context
from fdsum.limits import MAX_DEPTH, MAX_ENTRIES, MAX_TEXT
from fdsum.notation.arguments import as_exact, is_single
from fdsum.notation.constraint_text import (
    RELATION,
    ConstraintText,
    Doubt,
    Likelihood,
    changes_direction,
)
from fdsum.notation.grammar import NAME, Unreadable, natural_order, parse
from fdsum.notation.linear import Form, FormArithmetic
from fdsum.notation.messages import describe, quote
from fdsum.notation.name_lists import Chain, chains_of
from fdsum.notation.sage_objects import sage_text
from fdsum.notation.similar_names import doubts_of_names
from fdsum.notation.system import IntegerRows, System, cleared, require_size

HAS_RELATION = re.compile(r"[<=>\u2260-\u2267\u2a7d\u2a7e]|\\[lg]e")

_PLAIN_RELATIONS = {"=<": "<=", "=>": ">=", "==": "=", "<>": "!=", "\u2260": "!="}
_LIST_MARK = re.compile(r"(?:[0-9]+[.)]|[*\u2022\u25e6\u25aa])\s")

Comparison = tuple[Form, str]  # a form, and one of >=, > and = that holds between it and 0
_Bounds = dict[tuple[int, ...], Fraction]  # the constant of an inequality, by its normal


class SecondReading(NamedTuple):
    """The rows of the two readings in a doubt."""

    doubt: Doubt
    rows: System
    other_rows: System


class DoubtfulSystem(System):
    """A system from text that may mean another. It takes the simplex method to compare the two."""

    second_readings: Sequence[SecondReading] = ()
    warnings: Sequence[str] = ()  # these hold whatever the set is


def reread(system: System, seconds: Sequence[SecondReading]) -> System:
    """The system with the other reading of each of these doubts in place of the first."""
    if not seconds:
        return system
    kinds = []
    for kind in ("weak", "strict", "equations"):
        dropped = Counter(row for second in seconds for row in getattr(second.rows, kind))
        added = (row for second in seconds for row in getattr(second.other_rows, kind))
        kept = Counter(getattr(system, kind)) - dropped
        kinds.append((*kept.elements(), *added))
    return System(system.variables, *kinds)


def read_constraints(given: Any) -> System:
    """Text, a relation of SymPy or Sage, or an iterable of these."""
    linear = FormArithmetic()
    found: list[Comparison] = []
    texts = []
    for item in [given] if is_single(given) else islice(given, MAX_ENTRIES + 1):
        if isinstance(item, str):
            texts.append(_parted(item, as_typed=True))
            found += _comparisons_of(texts[-1], linear)
        elif isinstance(printed := sage_text(item), str):
            found += comparisons(printed, linear)
        else:
            found += _from_sympy(item, linear)
    if not found:
        raise FdsumError("there is no constraint, such as 0 <= x <= 5")
    system = to_system(found, tuple(sorted(linear.names, key=natural_order)))
    return _with_doubts(system, texts) if texts else system


def to_system(found: list[Comparison], names: tuple[str, ...]) -> System:
    require_size(len(found), len(names))

    def rows(wanted: str) -> IntegerRows:
        forms = (form for form, relation in found if relation == wanted)
        return cleared([form.get(name, 0) for name in ("", *names)] for form in forms)

    return System(names, rows(">="), rows(">"), rows("="))


def comparisons(text: str, linear: FormArithmetic) -> Iterator[Comparison]:
    """The comparisons in a program's text, which has only one reading."""
    return _comparisons_of(_parted(text, as_typed=False), linear)


def _parted(text: str, as_typed: bool) -> ConstraintText:
    if len(text) > MAX_TEXT:
        raise LimitError(f"the constraints have more than {MAX_TEXT:,} characters, the limit")
    return ConstraintText(text, as_typed)


def _with_doubts(system: System, texts: list[ConstraintText]) -> System:
    """The system with the readings that are certain, and with the doubts that remain."""
    warnings = [doubt for text in texts for doubt in text.text.doubts.values()]
    warnings += islice(doubts_of_names(system.variables, are_factors=False), 1)
    seconds = [x for text in texts for x in _second_readings(text.doubts, system.variables)]
    if not warnings and not seconds:
        return system
    rows = _inequalities(system)
    stated = _weakest_bounds(rows)
    for second in seconds:
        rows.subtract(_inequalities(second.rows))
    undoubted = _weakest_bounds(+rows)
    certain = []
    remaining = []
    for second in seconds:
        likelihood = second.doubt.likelihood
        # Who writes 0 <= x, 0 <= y, x <= 3 has bounded x already, and means no list of y and x.
        if likelihood is not Likelihood.POSSIBLE and _repeats_bounds(second, stated, undoubted):
            if second.doubt.is_marked:
                unlikely = second.doubt._replace(likelihood=Likelihood.POSSIBLE)
                remaining.append(second._replace(doubt=unlikely))
        elif likelihood is Likelihood.CERTAIN:
            certain.append(second)
        else:
            remaining.append(second)
    doubtful = DoubtfulSystem(*reread(system, certain))
    doubtful.second_readings = remaining
    doubtful.warnings = warnings
    return doubtful


def _second_readings(doubts: list[Doubt], names: tuple[str, ...]) -> Iterator[SecondReading]:
    for doubt in doubts:
        try:
            reading = list(comparisons(doubt.reading, FormArithmetic()))
            other = list(comparisons(doubt.other, FormArithmetic()))
        except FdsumError:  # what cannot be read is no second reading
            continue
        yield SecondReading(doubt, to_system(reading, names), to_system(other, names))


def _bound(row: Sequence[int]) -> tuple[tuple[int, ...], Fraction]:
    """The primitive normal of an inequality, and the constant that goes with it."""
    divisor = gcd(*row[1:]) or 1
    return tuple(x // divisor for x in row[1:]), Fraction(row[0], divisor)


def _inequalities(system: System) -> Counter[tuple[int, ...]]:
    return Counter(system.weak + system.strict)


def _weakest_bounds(rows: Iterable[Sequence[int]]) -> _Bounds:
    return dict(sorted(map(_bound, rows)))


def _repeats_bounds(second: SecondReading, stated: _Bounds, undoubted: _Bounds) -> bool:
    """Whether a list would make idle a bound that is written on its own.

    A bound in another doubt may belong to a list itself, so it counts only if none is missing.
    """
    added = _weakest_bounds(_inequalities(second.other_rows).keys() - _inequalities(second.rows))
    bounds = stated if added.keys() <= stated.keys() else undoubted
    return any(normal in bounds and bounds[normal] >= x for normal, x in added.items())


def _comparisons_of(text: ConstraintText, linear: FormArithmetic) -> Iterator[Comparison]:
    for chain in chains_of(text):
        try:
            yield from _chain(text, chain, linear)
        except Unreadable as error:
            is_item = _LIST_MARK.match(chain.passage.text)
            cause = "it starts with the mark of a list; leave that out" if is_item else error
            raise FdsumError(f"cannot read {text.quoted(chain.passage)}: {cause}") from None
        except FdsumError as error:
            raise in_context(error, f"{text.quoted(chain.passage)} ") from None


def _chain(text: ConstraintText, chain: Chain, linear: FormArithmetic) -> Iterator[Comparison]:
    words = RELATION.split(chain.passage.text)
    places = list(accumulate(map(len, words), initial=chain.passage.start))
    spans = zip(places[::2], places[1::2], strict=True)
    sides = [parse(text.text, linear, linear, span=span) for span in spans]
    relations = words[1::2]
    for first in (*map(linear.variable, chain.first_names), sides[0]):
        for last in (sides[-1], *map(linear.variable, chain.last_names)):
            forms = [first, *sides[1:-1], last]
            for left, relation, right in zip(forms, relations, forms[1:], strict=False):
                yield _compared(left, relation, right, linear)
    if len(relations) > 1 and "chain" not in text.text.doubts:
        _doubt_chain(text, chain, words)


def _doubt_chain(text: ConstraintText, chain: Chain, words: list[str]) -> None:
    """Notes a chain that may hold a wrong sign, a missing comma or an implication."""
    relations = words[1::2]
    if "=>" in relations[1:-1] and len(set(relations)) > 1:
        other = "its => may mean 'implies', which is not read; write >= if it is meant"
    elif changes_direction(chain.passage.text):
        other = (
            "it changes direction, so a sign may be turned or a comma missing; write it in parts"
        )
    else:
        return
    links = (" ".join(map(str.strip, words[j : j + 3])) for j in range(0, len(words) - 2, 2))
    reading = quote("; ".join(links))
    text.text.doubts["chain"] = f"{text.quoted(chain.passage)} is read as {reading}, but {other}"


def _compared(left: Form, relation: str, right: Form, linear: FormArithmetic) -> Comparison:
    relation = _PLAIN_RELATIONS.get(relation, relation)
    if relation == "!=":
        raise FdsumError("says that two sides differ, and so gives no convex set")
    if relation[0] == "<":
        left, right = right, left
    return linear.add([left, linear.negate(right)]), relation.replace("<", ">")


def _from_sympy(item: Any, linear: FormArithmetic) -> list[Comparison]:
    """Whoever holds a SymPy relation has imported SymPy, so it is never imported here."""
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(item, sympy.And):
        return [found for part in item.args for found in _from_sympy(part, linear)]
    if sympy and (item is sympy.true or item is sympy.false):
        return [({"": 0 if item else -1}, ">=")]
    if not sympy or not isinstance(item, sympy.Rel):
        advice = ""
        if isinstance(item, bool):
            advice = "; in SymPy an equation is Eq(x, y), and not x == y"
        elif not is_single(item):
            advice = (
                "; points go to Polytope.from_vertices, and a matrix to Polytope.from_inequalities"
            )
        raise WrongTypeError(
            f"a constraint must be text or a SymPy relation, not {describe(item)}{advice}"
        )
    try:
        left, right = (_form(side, linear, 0) for side in item.args)
        return [_compared(left, item.rel_op, right, linear)]
    except FdsumError as error:
        raise in_context(error, f"{describe(item)} ") from None


def _form(node: Any, linear: FormArithmetic, depth: int) -> Form:
    if depth > MAX_DEPTH:
        raise LimitError(f"is nested more than {MAX_DEPTH} deep, which is the limit")
    if node.is_Symbol:
        if not NAME.fullmatch(name := re.sub(r"\[([0-9]+)\]$", r"\1", node.name)):
            raise FdsumError(
                f"has the variable {quote(name)}; use a letter, then letters, digits or _"
            )
        return linear.variable(name)
    if node.is_Number:
        return linear.number(as_exact(node, "has a number that"))
    if not (node.is_Add or node.is_Mul or node.is_Pow):
        raise FdsumError(f"is not linear with rational coefficients: it has {describe(node)}")
    parts = [_form(part, linear, depth + 1) for part in node.args]
    if node.is_Add:
        return linear.add(parts)
    return reduce(linear.multiply if node.is_Mul else linear.power, parts)
