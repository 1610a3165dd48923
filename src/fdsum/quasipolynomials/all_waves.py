"""The formula for D(t; a) at every t, as the source of a `QuasiPolynomial`."""

from collections.abc import Callable, Iterable
from typing import SupportsIndex

from flint import fmpz

from fdsum.denumerants.denumerant import denumerant
from fdsum.errors import FdsumError
from fdsum.jobs.keywords import Limits
from fdsum.limits import SHORT_PERIOD
from fdsum.notation.arguments import checked_parts
from fdsum.progress import admit, paced
from fdsum.quasipolynomials.quasipolynomial import READERS
from fdsum.quasipolynomials.quasipolynomial import QuasiPolynomial as QuasiPolynomial
from fdsum.quasipolynomials.source import Addend, Remake, Source
from fdsum.quasipolynomials.wave import Wave, add_tabulated, tabulate, tabulation_plan
from fdsum.sums.wave_periods import periods

_KEPT_DEGREE = 150  # the tables of 1..150 take about a second


class Denumerants(Source):
    parts: tuple[int, ...]

    def __init__(self, a: Iterable[SupportsIndex], limits: Limits) -> None:
        self.parts, self.limits = checked_parts(a), limits
        if not self.parts:
            raise FdsumError("a has no parts: D(t) is then [t = 0], which is no quasi-polynomial")
        self._waves: dict[int, Wave] = {}  # by period, with the tables that they have so far
        self._reaching: dict[int, list[Wave]] = {}  # by power

    @property
    def degree(self) -> int:
        return len(self.parts) - 1

    @property
    def period(self) -> int:
        period = fmpz(1)
        for x in paced(set(self.parts)):
            period = period.lcm(x)
        return int(period)

    def waves(self, power: int) -> list[Wave]:
        if power not in self._reaching:
            self._reaching[power] = [
                self._waves.setdefault(g, Wave(self.parts, g, order, self.limits))
                for g, order in periods(self.parts, power).items()
            ]
        return self._reaching[power]

    def prepare(self, power: int, wanted: Callable[[Addend], bool]) -> None:
        # The polynomial part alone may be hopeless, which is known before the waves are listed.
        for *_, seconds in tabulation_plan(self.waves(self.degree)[:1], power):
            admit(seconds)
        tabulate([wave for wave in self.waves(power) if wanted(wave)], power)

    @property
    def keeps_tables(self) -> bool:
        """Whether values go by tables, which then serve later values too."""
        return max(self.parts) <= SHORT_PERIOD and self.degree < _KEPT_DEGREE

    def value(self, t: int) -> int:
        """Below 0 it is still the formula, by reciprocity."""
        if self.keeps_tables:
            return int(add_tabulated(self.waves(0), t).p)
        if t >= 0:
            return denumerant(t, self.parts)
        mirrored = denumerant(-t - sum(self.parts), self.parts)
        return -mirrored if self.degree % 2 else mirrored

    def pickled(self) -> Remake:
        return QuasiPolynomial, (self.parts,)


READERS["parts"] = Denumerants
