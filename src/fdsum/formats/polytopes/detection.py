"""A polytope from a file of any of the formats."""

import os
import re
from collections.abc import Sequence
from itertools import pairwise
from typing import IO

from fdsum.errors import FdsumError, in_context
from fdsum.files.lines import Line, opened_path, short_file
from fdsum.formats.polytopes.cdd import BEGIN, read_cdd
from fdsum.formats.polytopes.latte_polytopes import read_latte
from fdsum.formats.polytopes.normaliz import read_normaliz
from fdsum.formats.polytopes.normaliz_text import MATRICES
from fdsum.notation.characters import normalize
from fdsum.notation.constraints import HAS_RELATION, read_constraints
from fdsum.notation.messages import describe, shortened
from fdsum.notation.system import System

_FORMATS = ("latte", "latte-vrep", "cdd", "normaliz")

_NORMALIZ = re.compile(r"(?:^|\*/)\s*amb_space\b")
_COMMENT = re.compile(r"(?:#|%|//|^\s*\*).*")
_SIZE = re.compile(r'\s*"?[0-9]+"?[\s,;]+"?[0-9]+"?[\s,;]*')


def read_path(path: str | os.PathLike[str], format: str | None) -> System:
    if format is not None and format not in _FORMATS:
        raise FdsumError(f"format must be one of {', '.join(_FORMATS)}, not {describe(format)}")
    with opened_path(path) as file:
        name = os.fsdecode(path)
        try:
            return read_polytope(file, format, name.lower().endswith(".vrep"))
        except FdsumError as error:
            raise in_context(error, f"{shortened(name)}: ") from None


def read_polytope(file: IO[bytes], format: str | None, by_vertices: bool) -> System:
    """`by_vertices` says how to take a file that proves to be LattE's."""
    lines = short_file(file)
    texts = [normalize(line.text) for line in lines]
    format = format or _detected(texts, by_vertices)
    if format == "cdd":
        return read_cdd(texts)
    if format == "normaliz":
        return read_normaliz(texts)
    if format == "text":
        return _read_text(lines)
    return read_latte(lines, format == "latte-vrep")


def _detected(texts: Sequence[str], by_vertices: bool) -> str:
    if any(map(BEGIN.match, texts)):
        return "cdd"
    plain = [text for text in (_COMMENT.sub("", text).strip() for text in texts) if text]
    # In Normaliz's old syntax, a type follows the entries.
    is_old = any(x[-1].isdigit() and y in MATRICES for x, y in pairwise(plain))
    if is_old or any(map(_NORMALIZ.search, texts)):
        return "normaliz"
    if any(map(HAS_RELATION.search, plain)) and not any(map(_SIZE.fullmatch, plain)):
        return "text"
    return "latte-vrep" if by_vertices else "latte"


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
