"""Time against log b, and the largest b for a second and for a minute. One thread.

    python benchmarks/scaling.py [reach] [plot]

`plot` writes scaling.png here.
"""

import sys
from collections.abc import Callable
from math import log, log10
from statistics import geometric_mean

from common import Sum, fresh, header, latte_seconds, our_seconds, row, run_sections

import fdsum

Curve = tuple[list[float], list[float]]


def size(digits: float) -> int:
    return int(10 ** (digits % 1) * 1000) * 10 ** int(digits) // 1000


def predicted(d: int, digits: float) -> float:
    return geometric_mean(fdsum.estimate(*fresh(d, size(digits))[1:], threads=1) for _ in range(2))


def largest(d: int, seconds: float, digits: float) -> float:
    """log10 b, by bisection on `fdsum.estimate`, from a size that takes less."""
    low, high = digits, 2 * digits if d < 12 else digits + 1
    while predicted(d, high) < seconds:
        low, high = high, 2 * high if d < 12 else high + 1
    for _ in range(5):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if predicted(d, middle) < seconds else (low, middle)
    return (low * high) ** 0.5


def reach() -> None:
    """Each size for a second is then run, to show how far the estimate is off."""
    header("d", "One second", "Measured there", "One minute")
    for d in (*range(2, 11), 12, 14, 16, 20, 30, 50, 100):
        second = largest(d, 1, {2: 5000, 3: 100, 4: 25}.get(d, 5))
        actual = geometric_mean(our_seconds(fresh(d, size(second))) for _ in range(3))
        minute = largest(d, 60, second)
        shown = (f"10^{round(x, 1 - int(log10(x))):g}" for x in (second, minute))
        row(d, next(shown), f"{actual:.1f} s", next(shown))


def curve(d: int, measure: Callable[[Sum], float], limit: float, inputs: int, last: float) -> Curve:
    """Sizes rise until one takes `limit` seconds."""
    xs, ys, digits = [], [], 2.0
    while digits <= last and (not ys or ys[-1] < limit):
        xs.append(digits)
        ys.append(geometric_mean(measure(fresh(d, size(digits))) for _ in range(inputs)))
        digits *= 1 + 1.6 / d / log(d)
    return xs, ys


def plot() -> None:
    from matplotlib import colormaps
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", xlabel="digits of b", ylabel="seconds")
    for d, colour in zip(range(2, 9), colormaps["tab10"].colors, strict=False):
        axes.plot(*curve(d, our_seconds, 0.7, 3, 10**4), color=colour, label=f"d = {d}")
        axes.plot(*curve(d, latte_seconds, 2, 1, 10**3), color=colour, linestyle="--")
        digits = [2, 3, 4, 5, 6, 7]
        table = [our_seconds(fresh(d, 10**k), method="table") for k in digits]
        axes.plot(digits, table, color=colour, linestyle=":", linewidth=1)
    for style, name in (("-", "fdsum"), ("--", "LattE, step 2 alone"), (":", "the O(b d) table")):
        axes.plot([], [], color="black", linestyle=style, label=name)
    axes.legend(loc="lower right", ncols=2, fontsize="small")
    axes.grid(alpha=0.25)
    figure.savefig("scaling.png", dpi=100)


if __name__ == "__main__":
    our_seconds(fresh(4, 10**18))
    run_sections([reach, plot], sys.argv[1:])
