"""A polytope from a file of any of the formats."""

import os
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import IO, NamedTuple

from fdsum.errors import FdsumError, in_context, warn
from fdsum.formats.lines import Line, opened_path, short_file
from fdsum.formats.polytopes.cdd import is_cdd, read_cdd
from fdsum.formats.polytopes.latte_polytopes import read_latte
from fdsum.formats.polytopes.normaliz import read_normaliz
from fdsum.formats.polytopes.normaliz_text import MATRICES
from fdsum.formats.polytopes.vertex_clues import clue_to_vertices, could_be_points, last_kind_in
from fdsum.notation.characters import normalize
from fdsum.notation.constraints import HAS_RELATION, read_constraints
from fdsum.notation.messages import describe, shortened
from fdsum.notation.system import System

_FORMATS = ("latte", "latte-vrep", "cdd", "normaliz")
_NAMES = {
    "latte": "a file of LattE",
    "cdd": "a file of cdd",
    "normaliz": "a file of Normaliz",
    "text": "a file of constraints",
}

_NORMALIZ = re.compile(r"(?:^|\*/)\s*amb_space\b")
_COMMENT = re.compile(r"(?:#|%|//|^\s*\*).*")
_SIZE = re.compile(r'\s*"?[0-9]+"?[\s,;]+"?[0-9]+"?[\s,;]*')


class PolytopeFile(NamedTuple):
    system: System
    format: str
    divides_grading: bool = False  # whether Normaliz would take a common factor out of the degrees


def read_path(path: str | os.PathLike[str], format: str | None) -> PolytopeFile:
    if format is not None and format not in _FORMATS:
        raise FdsumError(f"format must be one of {', '.join(_FORMATS)}, not {describe(format)}")
    with opened_path(path) as file:
        name = os.fsdecode(path)
        try:
            return read_polytope(file, name, format)
        except FdsumError as error:
            raise in_context(error, f"{shortened(name)}: ") from None


def read_polytope(
    file: IO[bytes], name: str, format: str | None = None, by_vertices: bool = False
) -> PolytopeFile:
    """`by_vertices` is the flag --vrep, which says how to take a file that proves to be LattE's."""
    lines = short_file(file)
    texts = [normalize(line.text) for line in lines]
    detected = _detected(texts)
    if format is None and detected == "latte":
        return _read_either_latte(lines, texts, name, by_vertices)
    # LattE's format has no mark of its own, so only another format can contradict `format`.
    is_contradicted = format is not None and detected not in (format, "latte")
    doubt = f"the file is read with format={format!r}, but it looks like {_NAMES[detected]}"
    try:
        found = _read(lines, texts, format or detected)
    except FdsumError as error:
        raise in_context(error, f"{doubt}: " if is_contradicted else "") from None
    if is_contradicted:
        warn(f"{doubt}; leave out format to read it as that")
    if found.system.points is None and found.format == "cdd":
        advice = "for points, write V-representation before begin, and else H-representation"
        if clue := "--vrep" if by_vertices else clue_to_vertices(found.system, name, texts):
            warn(f"the rows are read as inequalities, though {clue} suggests points; {advice}")
    elif found.system.points is None and by_vertices:
        warn(f"--vrep has no effect on {_NAMES[found.format]}")
    return found


def _read(lines: Sequence[Line], texts: Sequence[str], format: str) -> PolytopeFile:
    if format == "cdd":
        return PolytopeFile(read_cdd(texts), format)
    if format == "normaliz":
        system, divides_grading = read_normaliz(texts)
        return PolytopeFile(system, format, divides_grading)
    if format == "text":
        return PolytopeFile(_read_text(lines), format)
    return PolytopeFile(read_latte(lines, format == "latte-vrep"), format)


def _read_either_latte(
    lines: Sequence[Line], texts: Sequence[str], name: str, by_vertices: bool
) -> PolytopeFile:
    """LattE's vertices look like its inequalities, so the flag or the file's name decides."""
    if by_vertices or name.lower().endswith(".vrep"):
        return _read(lines, texts, "latte-vrep")
    found = _read(lines, texts, "latte")
    system = found.system
    if last_kind_in(name) == "vrep" and could_be_points(system):
        return PolytopeFile(System(system.variables, points=system.weak), "latte-vrep")
    if clue := clue_to_vertices(system, name, texts):
        warn(
            f"the rows are read as inequalities, though {clue} suggests points; for points, give "
            "--vrep or format='latte-vrep', and else end the file's name in .hrep"
        )
    return found


def _detected(texts: Sequence[str]) -> str:
    if is_cdd(texts):
        return "cdd"
    plain = [text for text in (_COMMENT.sub("", text).strip() for text in texts) if text]
    # In Normaliz's old syntax, a type follows the entries.
    is_old = any(x[-1].isdigit() and y in MATRICES for x, y in pairwise(plain))
    if is_old or any(map(_NORMALIZ.search, texts)):
        return "normaliz"
    if any(map(HAS_RELATION.search, plain)) and not any(map(_SIZE.fullmatch, plain)):
        return "text"
    return "latte"


def _read_text(lines: Sequence[Line]) -> System:
    """Constraints as people write them. An error names the first line that has it alone."""
    texts = [re.sub(r"(?:#|//).*", "", line.text) for line in lines]
    try:
        return read_constraints("\n".join(texts))
    except FdsumError as error:
        for line, text in zip(lines, texts, strict=True):
            try:
                read_constraints(text)
            except FdsumError as alone:
                if str(alone) == str(error):
                    raise in_context(error, f"line {line.number}: ") from None
        raise
