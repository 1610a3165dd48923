"""The one chooser. A problem offers its routes by name, and the fastest is taken."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from math import inf


class Route:
    """One way to a job's values, with the model's time for it on one core.

    The time is infinite beyond a limit of size. Running such a route gives that limit's message.
    """

    doubtful = False  # whether the model can be out by orders of magnitude
    handicap = 1.0  # in a choice, its estimate counts this many times
    saves = False  # whether it writes the checkpoint itself; else that follows each value

    def __init__(self, seconds: float, compute: Callable[[], Iterable[Fraction]]) -> None:
        self.seconds, self._compute = seconds, compute

    def estimate(self, stake: float | None = None) -> float:
        """The best prediction of its time, on the job's threads.

        This takes a small part of that time. A `stake` is the time that the route must beat to be
        run, and then the prediction need only be good enough to tell.
        """
        return self.seconds

    def run(self) -> Iterable[Fraction]:
        """The values in order. Those that come early are kept in the job's checkpoint."""
        return self._compute()


Offer = Callable[[float], Route | None]
"""Gets the seconds to beat, and gives None if it cannot. So a small job plans no large route."""


def formula(values: Callable[[], Iterable[int | Fraction]]) -> dict[str, Offer]:
    """The one offer of a problem that takes no time."""
    return {"formula": lambda _: Route(0, lambda: map(Fraction, values()))}


WORTH_MEASURING = 0.1  # seconds: below this, a wrong choice costs less than a better estimate


class Chooser:
    """Some offer must give a route when there is none to beat."""

    def __init__(self, offers: Mapping[str, Offer]) -> None:
        self._offers = offers
        self._routes: dict[str, Route] = {}

    def by_model(self) -> tuple[str, Route]:
        """The choice that costs nothing to make."""
        return self._least(lambda route: route.seconds)

    def by_estimate(self, limit: float | None = None) -> tuple[str, Route]:
        """The choice once every doubtful route that matters has been measured.

        With a `limit` on time it is for running, and else for the estimate itself.
        """
        name, first = self.by_model()
        if not first.doubtful and first.seconds < WORTH_MEASURING:
            return name, first
        sure = min((r.seconds for r in self._routes.values() if not r.doubtful), default=inf)
        stake = None if limit is None and first.doubtful else min(sure, limit or inf)
        return self._least(lambda route: route.estimate(stake) * route.handicap)

    def _least(self, price: Callable[[Route], float]) -> tuple[str, Route]:
        best, least = "", inf
        for name, offer in self._offers.items():
            if route := self._routes.get(name) or offer(least):
                self._routes[name] = route
                if (seconds := price(route)) < least or not best:
                    best, least = name, seconds
        return best, self._routes[best]
