"""Linear constraints as people write them, or as SymPy holds them, read into a `System`.

A text such as "x, y >= 0; 3x + y/2 = 7 and x ≤ y" is read in four steps:

1. `passages` cuts it at the separators that stand outside brackets.
2. `page_layout` undoes what a page adds, such as equation numbers and broken lines.
3. `chains` gives each lone name to the chain of relations that it belongs to.
4. The grammar reads each side of a chain as a linear form.

Steps 2 and 3 see only the text, so they leave a `Doubt` wherever it has two readings.
polytopes/two_readings.py settles those, since that takes the sets.
"""

import re
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import accumulate, islice, product, takewhile
from typing import Any

from fdsum.errors import FdsumError, LimitError, WrongTypeError, in_context
from fdsum.limits import MAX_ENTRIES
from fdsum.notation.arguments import as_exact, is_single
from fdsum.notation.chains import Chain, NoRelation, chains_of
from fdsum.notation.grammar import NAME, Unreadable, natural_order, parse
from fdsum.notation.linear_forms import Form, FormArithmetic
from fdsum.notation.messages import describe, quote
from fdsum.notation.page_layout import undo_layout
from fdsum.notation.passages import ConstraintText, Doubt, Passage, changes_direction
from fdsum.notation.sage_objects import sage_text
from fdsum.notation.similar_names import warnings_of_case, warnings_of_names
from fdsum.notation.sympy_trees import read_sympy
from fdsum.notation.system import IntegerRows, System, cleared, require_size

HAS_RELATION = re.compile(r"[<=>\u2260-\u2267\u2a7d\u2a7e]|\\[lg]e")

_PLAIN_RELATIONS = {"=<": "<=", "=>": ">=", "==": "=", "<>": "!=", "\u2260": "!="}

# Notation that is not read, and what to say where a passage that holds it is refused.
_UNREAD = {
    r"^(?:[0-9]+[.)]\s|[0-9]+\t|[*\u2022\u25e6\u25aa]\s)": (
        "it starts with the mark of a list; leave that out"
    ),
    r"\{[^{}:]*:": "it is written as a set; give only the constraints after the colon",
    r"\]\[[0-9]|\w[\[{]\w+, ?\w+[]}]": "a name has one index; for two, write a name such as x_1_2",
    r"^[(\[{][^][(){}<=>]*[<=>\u2264\u2265]": "brackets around a constraint are not read",
    r"=\s*-?\w+\s*\.\.\s*-?\w": "a range is not read; write its bounds, as in 1 <= x <= 6",
    r"[&$]": "LaTeX's & and $ are not read within the constraints; leave them out",
    r"(?<![\\\w])([A-Za-z]{2,}) +[^\W_]": r"the word '\1' is not read; write the constraints alone",
}

Comparison = tuple[Form, str]  # a form, and one of >=, > and = that holds between it and 0


class DoubtfulSystem(System):
    """The first reading of a text that may have others."""

    doubts: Sequence[Doubt] = ()
    warnings: Sequence[str] = ()  # these hold whatever the set is


def read_constraints(given: Any) -> System:
    """The system of a text, of a relation of SymPy or Sage, or of an iterable of these."""
    linear = FormArithmetic()
    found: list[Comparison] = []
    texts = []
    for item in [given] if is_single(given) else islice(given, MAX_ENTRIES + 1):
        if isinstance(item, str):
            text = ConstraintText(item)
            undo_layout(text)
            found += _from_text(text, linear)
            texts.append(text)
        elif isinstance(printed := sage_text(item), str):
            found += comparisons(printed, linear)
        else:
            found += _from_sympy(item, linear)
    if not found:
        raise FdsumError("there is no constraint, such as 0 <= x <= 5")
    system = to_system(found, tuple(sorted(linear.names, key=natural_order)))
    doubtful = DoubtfulSystem(*system)
    doubtful.doubts = [doubt for text in texts for doubt in text.doubts]
    doubtful.warnings = [message for text in texts for message in text.warnings.values()]
    if texts:
        doubtful.warnings += islice(warnings_of_names(system.variables, are_factors=False), 1)
        bounded = {name for form, relation in found if relation != "=" for name in form}
        doubtful.warnings += islice(warnings_of_case([form for form, _ in found], bounded), 1)
    return doubtful if doubtful.doubts or doubtful.warnings else system


def comparisons(text: str, linear: FormArithmetic) -> list[Comparison]:
    """The comparisons in a program's text, which has no page layout and only one reading."""
    return _from_text(ConstraintText(text), linear)


def to_system(found: list[Comparison], names: tuple[str, ...]) -> System:
    require_size(len(found), len(names))

    def rows(wanted: str) -> IntegerRows:
        forms = (form for form, relation in found if relation == wanted)
        return cleared([form.get(name, 0) for name in ("", *names)] for form in forms)

    return System(names, rows(">="), rows(">"), rows("="))


def _from_text(text: ConstraintText, linear: FormArithmetic) -> list[Comparison]:
    try:
        chains = chains_of(text)
    except NoRelation as stray:
        raise _no_relation(text, *stray.args) from None
    found: list[Comparison] = []
    for chain in chains:
        try:
            found += _from_chain(text, chain, linear)
        except FdsumError as error:
            raise _refusal(text, [*chain.first_names, chain.passage], error) from None
    return found


def _from_chain(text: ConstraintText, chain: Chain, linear: FormArithmetic) -> Iterator[Comparison]:
    passage = chain.passage
    places = list(accumulate(map(len, passage.pieces), initial=passage.start))
    spans = zip(places[::2], places[1::2], strict=True)
    sides = [[parse(text, linear, span)] for span in spans]
    sides[0][:0] = (linear.variable(name.text) for name in chain.first_names)
    sides[-1] += (linear.variable(name.text) for name in chain.last_names)
    for forms in product(*sides):
        for left, relation, right in zip(forms, passage.relations, forms[1:], strict=False):
            yield _compared(left, relation, right, linear)
    if len(passage.relations) > 1:
        _warn_of_chain(text, passage)


def _compared(left: Form, relation: str, right: Form, linear: FormArithmetic) -> Comparison:
    relation = _PLAIN_RELATIONS.get(relation, relation)
    if relation == "!=":
        raise FdsumError("says that two sides differ, and so gives no convex set")
    if relation[0] == "<":
        left, right = right, left
    return linear.add([left, linear.negate(right)]), relation.replace("<", ">")


def _warn_of_chain(text: ConstraintText, chain: Passage) -> None:
    """A chain may hold a wrong sign, a missing comma or an implication."""
    if "=>" in chain.relations[1:-1] and len(set(chain.relations)) > 1:
        doubt = "its => may mean 'implies', which is not read; write >= if it is meant"
    elif changes_direction(chain.text):
        doubt = "it changes direction, so a sign may be turned or a comma missing; write its parts"
    else:
        return
    links = ("".join(chain.pieces[j : j + 3]).strip() for j in range(0, len(chain.pieces) - 2, 2))
    text.warn(
        "chain", (chain.start, chain.end), f"is read as {quote('; '.join(links))}, but {doubt}"
    )


def _no_relation(text: ConstraintText, passage: Passage) -> FdsumError:
    """The refusal of a passage with no relation. It may be a piece of a list that is unreadable."""
    try:
        parse(text, FormArithmetic(), (passage.start, passage.end))
    except FdsumError as error:
        later = (x for x in text.passages if x.start > passage.start)
        run = [passage, *takewhile(lambda x: x.gap.strip(" ") == ",", later)]
        return _refusal(text, run, error)
    return FdsumError(f"{text.quoted(passage)} is no constraint: it has none of <=, <, =, > and >=")


def _refusal(text: ConstraintText, passages: list[Passage], error: FdsumError) -> FdsumError:
    """The error as a sentence that quotes the passages, and names any notation that is not read."""
    words = text.words(passages[0].start, passages[-1].end)
    for pattern, cause in () if isinstance(error, LimitError) else _UNREAD.items():
        if match := re.search(pattern, words[:1000]):
            return FdsumError(f"cannot read {quote(words)}: {match.expand(cause)}")
    is_clause = isinstance(error, Unreadable)
    return in_context(error, f"cannot read {quote(words)}: " if is_clause else f"{quote(words)} ")


def _from_sympy(item: Any, linear: FormArithmetic) -> list[Comparison]:
    sympy = sys.modules.get("sympy")  # whoever holds a relation has imported it
    if sympy and isinstance(item, sympy.And):
        return [found for part in item.args for found in _from_sympy(part, linear)]
    if sympy and (item is sympy.true or item is sympy.false):
        return [({"": 0 if item else -1}, ">=")]
    if not sympy or not isinstance(item, sympy.Rel):
        advice = ""
        if isinstance(item, bool):
            advice = "; in SymPy an equation is Eq(x, y), and not x == y"
        elif not is_single(item):
            advice = "; points go to Polytope.from_vertices, and a matrix to from_inequalities"
        raise WrongTypeError(
            f"a constraint must be text or a SymPy relation, not {describe(item)}{advice}"
        )
    leaf = partial(_sympy_leaf, linear)
    try:
        left, right = (read_sympy(side, "has a side that", linear, leaf) for side in item.args)
        return [_compared(left, item.rel_op, right, linear)]
    except FdsumError as error:
        raise in_context(error, f"{describe(item)} ") from None


def _sympy_leaf(linear: FormArithmetic, node: Any) -> Form:
    if node.is_Number:
        return linear.number(as_exact(node, "has a number that"))
    if not node.is_Symbol:
        raise FdsumError(f"is not linear with rational coefficients: it has {describe(node)}")
    name = re.sub(r"\[([0-9]+)\]$", r"\1", node.name)
    if not NAME.fullmatch(name):
        raise FdsumError(f"has the variable {quote(name)}; use a letter, then letters, digits or _")
    return linear.variable(name)
