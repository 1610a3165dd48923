"""Lists of names that share a bound, as in x, y >= 0 and 0 <= i, j < 10."""

from typing import NamedTuple

from fdsum.errors import FdsumError
from fdsum.notation.constraint_text import (
    CONJUNCTION,
    RELATION,
    ConstraintText,
    Doubt,
    Likelihood,
    Passage,
    changes_direction,
)
from fdsum.notation.grammar import NAME, names_in


class Chain(NamedTuple):
    """A passage with relations. More names may share the place of its first side or its last."""

    passage: Passage
    first_names: list[str]
    last_names: list[str]


def chains_of(text: ConstraintText) -> list[Chain]:
    """The passages with relations. A lone name goes to the next one, or else to the one before."""
    chains: list[Chain] = []
    listed: list[Passage] = []
    for passage in text.passages:
        first, *rest = RELATION.split(passage.text, maxsplit=1)
        if not rest:
            if not NAME.fullmatch(first):
                raise _no_relation(text, passage)
            listed.append(passage)
            continue
        if not NAME.fullmatch(first.strip()):
            _list_at_end(text, chains, listed)
            listed = []
        elif chains and (listed[0] if listed else passage).gap.strip(" ") == ",":
            _doubt_list(text, chains[-1].passage, listed, passage)
        chains.append(Chain(passage, [name.text for name in listed], []))
        listed = []
    _list_at_end(text, chains, listed)
    return chains


def _list_at_end(text: ConstraintText, chains: list[Chain], listed: list[Passage]) -> None:
    """Gives lone names to the last chain, as in 0 <= x, y."""
    if not listed:
        return
    has_commas = all(name.gap.strip() == "," for name in listed)
    if not (chains and has_commas and _open_end(chains[-1].passage)):
        raise _no_relation(text, listed[0])
    chains[-1].last_names.extend(name.text for name in listed)


def _doubt_list(text: ConstraintText, left: Passage, listed: list[Passage], right: Passage) -> None:
    """Notes that the names from the end of one chain to the start of the next may be a list."""
    if not (first_name := _open_end(left)):
        return
    last_name = RELATION.split(right.text)[0].strip()
    names = [first_name, *(name.text for name in listed), last_name]
    lower = left.text.removesuffix(first_name)
    upper = right.text.removeprefix(last_name)
    is_tight = (listed[0] if listed else right).gap == "," and text.has_other_separators
    # Relations between variables, as in a <= b, c <= d, are too common to doubt.
    if NAME.search(RELATION.split(lower)[0]) and not is_tight:
        return
    has_plain_bound = bool(listed) and not NAME.search(lower)
    if right.gap.strip() == "," and _may_lie_between(lower, names, upper):
        other = [lower + name + upper for name in names]
        is_certain = has_plain_bound or text.commas_only_list
        is_marked = is_tight or bool(listed)
    elif has_plain_bound and first_name not in names[1:-1]:  # as in 0 <= x, y; x <= 5
        other = [*(lower + name for name in names[:-1]), right.text]
        is_certain = "," not in right.gap and not CONJUNCTION.search(right.gap)
        is_marked = "," not in right.gap
    else:
        return
    reading = [left.text, *(name + upper for name in names[1:])]
    likelihood = Likelihood.CERTAIN if is_certain else Likelihood.USUAL
    subject = text.quoted(left, right)
    text.doubts.append(Doubt(subject, "; ".join(reading), "; ".join(other), likelihood, is_marked))


def _may_lie_between(lower: str, names: list[str], upper: str) -> bool:
    """Whether the start of one chain and the end of another can bound all these names."""
    return (
        len(set(names)) == len(names)
        and names_in(f"{lower} {upper}").isdisjoint(names)
        and ("<" in upper or ">" in upper)
        and not changes_direction(lower + upper)
    )


def _open_end(chain: Passage) -> str | None:
    """The last side of an inequality, if that is a lone name."""
    *_, relation, last = RELATION.split(chain.text)
    name = last.strip()
    return name if NAME.fullmatch(name) and relation.strip("=") else None


def _no_relation(text: ConstraintText, passage: Passage) -> FdsumError:
    return FdsumError(f"{text.quoted(passage)} is no constraint: it has none of <=, <, =, > and >=")
