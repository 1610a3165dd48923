"""A quasi-polynomial as text and LaTeX. A function of long period is named, not listed.

A denumerant is written wave by wave. Any other is written class by class if its period is short,
and else by its waves or by its coefficients.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from fdsum.limits import SHORT_PERIOD
from fdsum.notation.digits import to_decimal
from fdsum.notation.latex import name_latex, to_latex
from fdsum.progress import paced
from fdsum.quasipolynomials.factored import factored
from fdsum.quasipolynomials.periodic import (
    FEW_CLASSES,
    SHOWN_PERIOD,
    PeriodicFunction,
)
from fdsum.quasipolynomials.source import Addend, Source

# What a notebook shows at the most: powers of t, and waves.
NOTEBOOK_TERMS, _NOTEBOOK_WAVES = 8, 10


PowerRows = Sequence[
    tuple[int, Sequence[Fraction]]
]  # each power with its values, from the highest down

PowerTerms = tuple[tuple[int, Fraction], ...]  # those of one polynomial


class Formula(NamedTuple):
    source: Source
    lowest: int  # the lowest power of t that is shown
    brief: bool = False  # whether it is for a notebook

    def lists(self, wave: Addend) -> bool:
        """Whether this wave's coefficients are written out."""
        return wave.period <= (FEW_CLASSES if self.brief else SHORT_PERIOD)

    def coefficients(self) -> list[tuple[int, PeriodicFunction]]:
        powers = range(self.source.degree, self.lowest - 1, -1)
        return [(k, self.source.coefficient(k)) for k in paced(powers)]

    def period(self) -> int:
        """Of the powers that are shown."""
        if self.source.has_plain_waves:
            return lcm(*(wave.period for wave in self.source.waves(self.lowest)))
        if self.source.poles:
            return self.source.period
        return lcm(*(function.period for _, function in self.coefficients()))

    def rows(self, wave: Addend) -> PowerRows:
        powers = range(wave.degree, self.lowest - 1, -1)
        return [(k, wave.coefficient(k).values()) for k in paced(powers)]

    def classes(self) -> dict[PowerTerms | None, list[int]]:
        """Each polynomial, or None for a pole, with the residues modulo `period` that have it."""
        rows = [(k, function.values()) for k, function in paced(self.coefficients())]
        return by_class(rows, self.period(), self.source.poles)


def by_class(
    rows: PowerRows, period: int, poles: Iterable[int] = ()
) -> dict[PowerTerms | None, list[int]]:
    found, undefined = dict[PowerTerms | None, list[int]](), set(poles)
    for r in range(period):
        terms = tuple((k, x) for k, values in rows if (x := values[r % len(values)]))
        found.setdefault(None if r in undefined else terms, []).append(r)
    return found


class _Style(NamedTuple):
    number: Callable[[Fraction], str]
    symbol: Callable[[str], str]
    script: Callable[[str], str]  # a subscript or an exponent
    times: str
    pole: str
    quotient: str
    # These are formats, in which t is the variable.
    table: str
    unlisted: str
    unlisted_function: str
    condition: str
    start: str


_TEXT = _Style(
    to_decimal,
    str,
    str,
    "*",
    "a pole",
    "{}/{}",
    "[{}][{t} mod {}]",
    "<degree {} in {t}, period {}, evaluated on demand>",
    "<period {}, evaluated on demand>",
    "if {t} = {} (mod {})",
    "for {t} >= {}",
)
_LATEX = _Style(
    to_latex,
    name_latex,
    "{{{}}}".format,
    r"\,",
    r"\text{a pole}",
    r"\frac{{{}}}{{{}}}",
    r"\left[{}\right]_{{{t} \bmod {}}}",
    r"\text{{degree {} in }} {t} \text{{, period }} {}",
    r"\text{{period }} {}",
    r"\text{{if }} {t} \equiv {} \pmod{{{}}}",
    r"\text{{for }} {t} \geq {}",
)


def _list(values: Iterable[int]) -> str:
    return ", ".join(map(to_decimal, values))


class _Writer:
    def __init__(self, formula: Formula, style: _Style) -> None:
        self._formula, self._style, self._source = formula, style, formula.source
        self._t = style.symbol(formula.source.variable)
        self._rest = [f"O({self._power(formula.lowest - 1)})"] if formula.lowest else []

    def start(self) -> list[str]:
        first = self._source.start
        return (
            [self._style.start.format(to_decimal(first), t=self._t)]
            if first > self._source.least
            else []
        )

    def cases(self) -> list[tuple[str, str]] | None:
        """Each polynomial with its condition, if that is how the formula is written."""
        if self._source.parts or (period := self._formula.period()) > self._source.most_classes:
            return None
        return [
            (
                self._polynomial(terms),
                self._style.condition.format(_list(residues), period, t=self._t),
            )
            for terms, residues in self._formula.classes().items()
        ]

    def _polynomial(self, terms: PowerTerms | None) -> str:
        if terms is None:
            return self._style.pole
        if self._source.is_factored and terms and terms[0][0] and not self._rest:
            return self._factored(terms)
        return self._sum([(k, self._style.number(x)) for k, x in terms], self._rest)

    def _factored(self, terms: PowerTerms) -> str:
        (scale, factors), style = factored(terms), self._style
        written = [to_decimal(abs(scale.numerator))] * (abs(scale.numerator) > 1)
        for factor, k in factors:
            inside = self._sum([(j, to_decimal(x)) for j, x in factor])
            alone = scale == k == len(factors) == 1
            inside = inside if len(factor) == 1 or alone else f"({inside})"
            written.append(f"{inside}^{style.script(str(k))}" if k > 1 else inside)
        above = style.times.join(written)
        whole = scale.denominator == 1
        return "-" * (scale < 0) + (
            above if whole else style.quotient.format(above, to_decimal(scale.denominator))
        )

    def equations(self) -> Iterator[tuple[str, str]]:
        return self._waves() if self._source.has_plain_waves else self._coefficients()

    def _waves(self) -> Iterator[tuple[str, str]]:
        formula, style, t = self._formula, self._style, self._t
        waves = self._source.waves(formula.lowest)
        shown = waves[: _NOTEBOOK_WAVES + 1] if formula.brief else waves
        names = [f"P({t})", *(self._named("W", wave.period) for wave in shown[1:])]
        parts = f"; {_list(self._source.parts)}" if self._source.parts else ""
        more = [r"\cdots"] * (len(shown) < len(waves))
        yield f"{self._source.name}({t}{parts})", " + ".join(names + more + self._rest)
        for name, wave in zip(names, paced(shown), strict=True):
            forms = []
            if wave.period > 1 and (arguments := wave.fourier_dedekind):
                forms.append(f"s_{{-{t}}}({_list(arguments[0])}; {to_decimal(arguments[1])})")
            if formula.lists(wave):
                rows = formula.rows(wave)
                forms.append(self._sum([(k, self._table(xs)) for k, xs in rows if any(xs)]))
            unlisted = style.unlisted.format(wave.degree, to_decimal(wave.period), t=t)
            yield name, " = ".join(forms) or unlisted

    def _coefficients(self) -> Iterator[tuple[str, str]]:
        terms, named = [], []
        for k, function in paced(self._formula.coefficients()):
            if function.period > SHOWN_PERIOD:
                terms.append((k, name := self._named("c", k)))
                period = to_decimal(function.period)
                named.append((name, self._style.unlisted_function.format(period)))
            elif any(values := function.values()):
                terms.append((k, self._table(values if len({*values}) > 1 else values[:1])))
        yield f"{self._source.name}({self._t})", self._sum(terms, self._rest)
        yield from named

    def _named(self, letter: str, index: int) -> str:
        return f"{letter}_{self._style.script(to_decimal(index))}({self._t})"

    def _table(self, values: Sequence[Fraction]) -> str:
        listed = ", ".join(map(self._style.number, values))
        return self._style.table.format(listed, len(values), t=self._t) if values[1:] else listed

    def _power(self, k: int) -> str:
        return ("1", self._t)[k] if k < 2 else f"{self._t}^{self._style.script(str(k))}"

    def _sum(self, terms: Iterable[tuple[int, str]], rest: Sequence[str] = ()) -> str:
        def term(k: int, x: str) -> str:
            return (x[:-1] if x in ("1", "-1") else x + self._style.times) + self._power(k)

        written = [term(k, x) if k else x for k, x in terms]
        return " + ".join([*written, *rest]).replace("+ -", "- ") or "0"


def text(formula: Formula) -> str:
    writer = _Writer(formula, _TEXT)
    if (cases := writer.cases()) is None:
        lines = [f"{left} = {right}" for left, right in writer.equations()]
    elif len(cases) == 1:
        lines = [cases[0][0]]
    else:
        width = max(len(value) for value, _ in cases)
        lines = [f"{value:{width}}  {condition}" for value, condition in cases]
    return "\n".join(lines + writer.start())


def latex(formula: Formula) -> str:
    writer = _Writer(formula, _LATEX)
    if (cases := writer.cases()) is None:
        body = _block("aligned", (f"{left} &= {right}" for left, right in writer.equations()))
    elif len(cases) == 1:
        body = cases[0][0]
    else:
        body = _block("cases", map(" & ".join, cases))
    return r" \quad ".join([body, *writer.start()])


def _block(kind: str, lines: Iterable[str]) -> str:
    return (
        f"\\begin{{{kind}}}\n"
        + (" \\\\" + "[4pt]" * (kind == "cases") + "\n").join(lines)
        + f"\n\\end{{{kind}}}"
    )


def unfinished_latex(source: Source, found: str) -> str:
    """What was `found` of a formula, and a note that names what is left out."""
    if found:
        return rf"{found} \quad \text{{(the lower powers are left out; print() computes them)}}"
    name = f"{source.name}({name_latex(source.variable)})"
    return rf"{name} \quad \text{{(its coefficients are left out; print() computes them)}}"
