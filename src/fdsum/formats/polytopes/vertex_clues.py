"""Signs that a file holds points, where its format lets the same rows be inequalities."""

import os
import re
from collections.abc import Sequence

from fdsum.notation.messages import quote
from fdsum.notation.system import System

_POINTS = re.compile(r"(?<![a-z])(?:v[-_ ]?rep[a-z]*|vertices|hull)(?![a-z])", re.I)
_INEQUALITIES = re.compile(r"(?<![a-z])(?:h[-_ ]?rep|inequalit|facets|half-?spaces)", re.I)


def last_kind_in(path: str) -> str:
    """The last ending of the file's name that tells a kind of rows: vrep for cube.vrep.latte."""
    endings = os.path.basename(path).lower().split(".")[1:]
    return next((x for x in reversed(endings) if x in ("vrep", "hrep", "ext", "ine")), "")


def could_be_points(system: System) -> bool:
    """Whether each row starts with a positive number, as a point does with its denominator."""
    return bool(system.weak) and not system.equations and all(row[0] > 0 for row in system.weak)


def clue_to_vertices(system: System, path: str, texts: Sequence[str]) -> str:
    """What suggests that the rows of `system` were meant as points. It is empty if nothing does."""
    name = os.path.basename(path)
    kind = last_kind_in(path)
    if kind in ("vrep", "ext"):
        return f"the name {quote(name)}"
    if kind == "hrep" or not could_be_points(system):
        return ""
    if any(map(_INEQUALITIES.search, [name, *texts])):
        return ""
    if _POINTS.search(name):
        return f"the name {quote(name)}"
    for line, text in enumerate(texts, 1):
        if match := _POINTS.search(text):
            return f"{quote(match[0])} in line {line}"
    return ""
