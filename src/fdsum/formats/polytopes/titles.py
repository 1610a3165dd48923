"""The free text of a file, where a mistyped command would pass for a title."""

import re
from collections.abc import Iterable, Sequence

from fdsum.errors import FdsumError, warn
from fdsum.formats.polytopes.words import is_entry
from fdsum.notation.messages import quote

_KEYWORDS = ("linearity", "equality", "equalities", "equations", "nonnegative")


def resembled(word: str, keywords: Iterable[str]) -> str | None:
    """The keyword that this word spells in another way, or with a slip."""
    from difflib import get_close_matches

    letters = re.sub(r"[\W_]", "", word.lower())[:40]
    return next(iter(get_close_matches(letters, list(keywords), 1, 0.78)), None)


def is_counted(numbers: Sequence[str]) -> bool:
    """Whether these are a count and then that many indices, as after `linearity`."""
    return len(numbers) > 1 and numbers[0] == str(len(numbers) - 1)


def check_skipped(line: int, text: str, may_be_title: bool = True) -> None:
    """Refuses text that is plainly a mistyped command, and warns of text that may hold data."""
    words = re.findall(r"[^\s,;:]+", text)
    numbers = list(filter(is_entry, words))
    others = [word for word in words if not is_entry(word)]
    name = " ".join(others)
    is_keyword = not name.lower().startswith("ineq") and resembled(name, _KEYWORDS)
    if is_keyword and is_counted(numbers) and words == others + numbers:
        raise FdsumError(
            f"{quote(name)} is not a keyword; linearity marks the rows that are equations, and "
            "in LattE's format nonnegative marks the variables that are at least 0"
        )
    if not may_be_title:
        warn(
            f"line {line}: {quote(text)} is no command that fdsum knows, so it is skipped; "
            "correct it, or put # before it"
        )
    elif is_keyword or len(numbers) >= max(2, len(others)):
        warn(
            f"line {line}: {quote(text)} is skipped as a title, though it looks like part of the "
            "problem; correct it, or put # before it"
        )
