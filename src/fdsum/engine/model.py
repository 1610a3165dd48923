"""A closed form for the time of a generic tree. It ranks nodes and methods, and proves nothing.

With e nonzero a_j, a step makes e children and takes L = log m to about (1 - 1/e) L - DROP.
So L + e DROP shrinks by the factor 1 - 1/e at each level, until it reaches the stopping size.
"""

from math import exp, log

from fdsum.engine import native, tuning

DROP = 1.3
_LARGEST = 600.0  # of a logarithm, so that sums of results stay finite


def tree_seconds(m: int, d: int, zeros: int = 0, count: int = 1, primes: int = 8) -> float:
    """For a node of dimension d, `zeros` of whose a_j are 0, with `count` values of n."""
    e = d - zeros
    kernel = native.kernel()
    width = (1 + (count - 1) / (d + 2)) * (0.75 + primes / 32)
    if not kernel or d > kernel.MAX_D:
        width *= tuning.PYTHON_SLOWDOWN
    if zeros > 1 or e < 2 or m == 1:
        stop, log_leaf = 1, log(tuning.CONE_SECONDS * (d + 1) * (1 + d / 16))
    else:
        stop, log_leaf = (
            tuning.stop(d),
            log(tuning.LEAF_SECONDS) + (d - 2) * log(tuning.LEAF_GROWTH),
        )
    log_leaves = 0.0
    if e > 1:
        levels = log((log(m) + e * DROP) / (log(stop) + e * DROP)) / log(e / (e - 1))
        log_leaves = levels * log(e)
    return width * exp(min(max(log_leaves + log_leaf, -17), _LARGEST))
