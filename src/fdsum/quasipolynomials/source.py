"""What stands behind a `QuasiPolynomial`. The mathematics lies in the folders above this one."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, Protocol, cast

from fdsum.jobs.keywords import Limits
from fdsum.jobs.meter import briefly
from fdsum.notation.messages import abbreviate
from fdsum.progress import paced, stage
from fdsum.quasipolynomials.periodic import FEW_CLASSES, PeriodicFunction, add_periodic

Remake = tuple[Callable[..., Any], tuple[Any, ...]]  # a call, for a pickle


class Addend(Protocol):
    """A polynomial in t whose coefficients have one period: a wave, or the polynomial part."""

    @property
    def period(self) -> int: ...

    @property
    def degree(self) -> int: ...

    @property
    def fourier_dedekind(self) -> tuple[tuple[int, ...], int] | None: ...

    def coefficient(self, k: int, /) -> PeriodicFunction: ...

    def __call__(self, t: int, /) -> Fraction: ...


class AnyWave:
    """What the kinds of `Addend` share."""

    def __eq__(self: Any, other: object) -> bool:
        if not isinstance(other, AnyWave):
            return NotImplemented
        wave = cast(Addend, other)
        return (self.period, self.degree) == (wave.period, wave.degree) and all(
            self.coefficient(k) == wave.coefficient(k) for k in range(self.degree, -1, -1)
        )

    def __hash__(self: Any) -> int:
        return hash((self.period, self.degree))

    def __repr__(self: Any) -> str:
        with briefly():
            return f"<a wave of period {abbreviate(self.period)} and degree {self.degree}>"
        return "<a wave, computed on demand>"


class Source(ABC):
    name, variable = "D", "t"
    start = 0  # the formula holds from here on
    parts: tuple[int, ...] | None = None  # if it is a denumerant
    has_plain_waves = True  # whether its waves cost no more than its coefficients
    limits: Limits

    # For its display
    least = 0  # a start up to this goes without saying
    most_classes = FEW_CLASSES  # up to this period, it is written class by class
    is_factored = False

    @property
    def is_known(self) -> bool:
        """Whether its degree, its period and its coefficients come quickly."""
        return self.has_plain_waves

    @property
    def poles(self) -> tuple[int, ...]:
        """The classes modulo its period on which it has no value."""
        return ()

    @property
    @abstractmethod
    def degree(self) -> int: ...

    @property
    @abstractmethod
    def period(self) -> int: ...

    @abstractmethod
    def waves(self, power: int) -> Sequence[Addend]:
        """Those with a term in t^power, by rising period. The polynomial part comes first."""

    @abstractmethod
    def prepare(self, power: int, wanted: Callable[[Addend], bool]) -> None:
        """Computes some of these down to t^power, as one piece of work that may be refused."""

    @abstractmethod
    def value(self, t: int) -> int | Fraction: ...

    @abstractmethod
    def pickled(self) -> Remake:
        """A call that makes the quasi-polynomial again."""

    def coefficient(self, power: int) -> PeriodicFunction:
        self.prepare(power, lambda _: True)
        return add_periodic([wave.coefficient(power) for wave in self.waves(power)], self.limits)

    def constituent(self, r: int) -> tuple[Fraction, ...]:
        with stage(0.5):
            self.prepare(0, lambda _: True)
        return tuple(self.coefficient(k)(r) for k in paced(range(self.degree + 1)))
