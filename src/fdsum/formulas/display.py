"""A quasi-polynomial as text, LaTeX and JSON. A wave of long period is named, not listed."""

import json
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from fdsum.formulas.periodic import SHORT_PERIOD, PeriodicFunction
from fdsum.jobs.meter import paced
from fdsum.notation.digits import to_decimal
from fdsum.notation.latex import to_latex

_FORMAT, _VERSION = "fdsum-quasipolynomial", 1

# What a notebook shows at the most: powers of t, waves, and the period of a listed wave.
NOTEBOOK_TERMS, _NOTEBOOK_WAVES, _NOTEBOOK_PERIOD = 8, 10, 12


class Summand(Protocol):
    """A polynomial in t whose coefficients have one period: a wave, or the polynomial part."""

    period: int
    degree: int

    @property
    def fourier_dedekind(self) -> tuple[tuple[int, ...], int] | None: ...

    def coefficient(self, k: int, /) -> PeriodicFunction: ...


class Formula(NamedTuple):
    parts: Sequence[int]
    waves: Sequence[Summand]  # the polynomial part comes first
    lowest: int  # the lowest power of t that is shown
    brief: bool  # whether it is for a notebook

    @property
    def shown(self) -> Sequence[Summand]:
        return self.waves[: _NOTEBOOK_WAVES + 1] if self.brief else self.waves

    def lists(self, wave: Summand) -> bool:
        """Whether this wave's coefficients are written out."""
        return wave.period <= (_NOTEBOOK_PERIOD if self.brief else SHORT_PERIOD)


class _Style(NamedTuple):
    number: Callable[[Fraction], str]
    script: Callable[[str], str]  # a subscript or an exponent
    times: str
    table: str  # a format, of the values and the period
    unlisted: str  # a format, of the degree and the period


_TEXT = _Style(
    to_decimal, str, "*", "[{}][t mod {}]", "<degree {} in t, period {}, evaluated on demand>"
)
_LATEX = _Style(
    to_latex,
    "{{{}}}".format,
    r"\,",
    r"\left[{}\right]_{{t \bmod {}}}",
    r"\text{{degree {} in }} t \text{{, period }} {}",
)


def _list(values: Sequence[int]) -> str:
    return ", ".join(map(to_decimal, values))


def _rows(wave: Summand, lowest: int) -> list[tuple[int, tuple[Fraction, ...]]]:
    """Each power with its values, from the highest down."""
    return [(k, wave.coefficient(k).values()) for k in paced(range(wave.degree, lowest - 1, -1))]


def _power(k: int, style: _Style) -> str:
    return ("1", "t")[k] if k < 2 else f"t^{style.script(str(k))}"


def _listed(wave: Summand, lowest: int, style: _Style) -> str:
    terms = []
    for k, values in _rows(wave, lowest):
        if not any(values):
            continue
        term = ", ".join(map(style.number, values))
        if wave.period > 1:
            term = style.table.format(term, wave.period)
        if k:
            term = _power(k, style) if term == "1" else term + style.times + _power(k, style)
        terms.append(term)
    return " + ".join(terms).replace("+ -", "- ") or "0"


def _equations(formula: Formula, style: _Style) -> Iterator[tuple[str, str]]:
    (parts, waves, lowest, _), shown = formula, formula.shown
    names = ["P(t)", *(f"W_{style.script(to_decimal(wave.period))}(t)" for wave in shown[1:])]
    rest = [r"\cdots"] * (len(shown) < len(waves))
    if lowest:
        rest.append(f"O({_power(lowest - 1, style)})")
    yield f"D(t; {_list(parts)})", " + ".join(names + rest)
    for name, wave in zip(names, paced(shown), strict=True):
        forms = []
        if wave.period > 1 and (arguments := wave.fourier_dedekind):
            forms.append(f"s_{{-t}}({_list(arguments[0])}; {to_decimal(arguments[1])})")
        if formula.lists(wave):
            forms.append(_listed(wave, lowest, style))
        yield name, " = ".join(forms) or style.unlisted.format(wave.degree, to_decimal(wave.period))


def text(formula: Formula) -> str:
    return "\n".join(f"{left} = {right}" for left, right in _equations(formula, _TEXT))


def latex(formula: Formula) -> str:
    lines = (f"{left} &= {right}" for left, right in _equations(formula, _LATEX))
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def _wave_document(wave: Summand, lowest: int) -> dict[str, Any]:
    document: dict[str, Any] = {"period": to_decimal(wave.period), "degree": wave.degree}
    if arguments := wave.fourier_dedekind:
        a, b = arguments
        document["fourier_dedekind"] = {"a": list(map(to_decimal, a)), "b": to_decimal(b)}
    if wave.period <= SHORT_PERIOD:
        rows = _rows(wave, lowest)
        document["coefficients"] = {str(k): list(map(to_decimal, values)) for k, values in rows}
    return document


def json_text(formula: Formula) -> str:
    parts, (smooth, *waves), lowest, _ = formula
    return json.dumps(
        {
            "format": _FORMAT,
            "version": _VERSION,
            "parts": list(map(to_decimal, parts)),
            "degree": smooth.degree,
            "lowest_power": lowest,
            "polynomial_part": {str(k): to_decimal(x) for k, (x,) in _rows(smooth, lowest)},
            "waves": [_wave_document(wave, lowest) for wave in paced(waves)],
        }
    )
