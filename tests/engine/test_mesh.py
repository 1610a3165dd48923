"""The mesh against the tree, and the kernel's cells against Python's. CI sanitizes this file."""

import random
from itertools import pairwise
from math import factorial, inf, log

import pytest
from cosets import random_node, walked
from oracles import random_units, stored_sums

from fdsum import denumerant, fourier_dedekind, fourier_dedekind_values
from fdsum.arith.grid import Grid
from fdsum.engine import native, tuning
from fdsum.engine.mesh import Cubes, Mesh, cell_nodes
from fdsum.engine.model import grid_for
from fdsum.engine.node import congruence_node
from fdsum.engine.plan import parts
from fdsum.engine.primes import word_primes
from fdsum.engine.task import Task, add_residues

PRIMES = word_primes(0, 5)
BIG = 10**40 + 121


def node_of(a, m, ns=(0, 12345)):
    rng = random.Random(1)
    return congruence_node(3, m, a, ns, [rng.getrandbits(62) for _ in a], [7] * len(ns))


def total(pieces):
    return Task(pieces, PRIMES, False)()[0].residues


def by_tree(node, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(tuning, "mesh_bits", lambda e: inf)
        expected = total([node])
    assert all(expected)
    return expected


def whole(node, size, span):
    grid = Grid(len(node.columns()), size, span)
    return Cubes(node, grid, 0, grid.cubes)


def mesh_everything(monkeypatch):
    monkeypatch.setattr(tuning, "mesh_bits", lambda e: 22)
    monkeypatch.setattr(tuning, "LEAST_MESHED", 1)
    monkeypatch.setattr(tuning, "STEPS_PER_MESH", inf)


STRUCTURED = {
    "repeated": ([1, 1, 3**60], BIG),
    "opposite": ([5**40, -(5**40), 3**60, 1], BIG),
    "small": ([1, 2, 3], BIG),
    "a relation": ([1, 3**70, 3**70 + 1, 7**40], BIG),
    "a zero": ([1, 0, 3**70, 5**50], BIG),
    "zeros": ([0, 1, 0, 3**70], BIG),
    "powers": ([1, 10**10, 10**20, 10**30], 10**40),
    "no unit": ([6**20, 10**20, 15**20], 30**25),
    "smooth": ([31**9, 37**11, 2**40 * 41], factorial(30)),
    "symmetric": ([1, 2**40, 2**80], 2**120 - 1),
    "fibonacci": (
        [1, 280571172992510140037611932413038677189525],
        453973694165307953197296969697410619233826,
    ),
    "far too skewed for a double": ([1, 3], 3**1500 + 2),
    "skewed twice": ([1, 2**500 + 1], 2**2200 + 1),
}


@pytest.mark.parametrize("name", STRUCTURED)
@pytest.mark.slow_after(3)
def test_structured_lattices_on_every_grid(kernel, name, monkeypatch):
    node = node_of(*STRUCTURED[name])
    expected, bits = by_tree(node, monkeypatch), node.m.bit_length()
    for step in (6, 11, 23):
        for span in (bits - 9, bits, bits + 20):
            assert total([whole(node, max(span // step + 1, 4), span)]) == expected


@pytest.mark.parametrize(
    ("d", "orders"),
    [
        (2, [2**61 - 1]),
        (2, [6**30, 6**25]),
        (3, [10**18 + 9]),
        (3, [10**12, 10**6, 100]),
        (4, [5040**2, 12, 6, 2]),
        (5, [10**6 + 3]),
        (6, [1000, 10]),
    ],
)
def test_every_size_and_span(kernel, d, orders, monkeypatch):
    """The smallest size is one step. A span that is far off makes cells that words cannot hold."""
    rng = random.Random(d)
    while len((node := random_node(rng, orders, d, 2)).columns()) < 2:
        pass
    expected, bits, e = by_tree(node, monkeypatch), node.m.bit_length(), len(node.columns())
    for size in range(e, e + (6 if d < 5 else 2)):
        for span in (0, bits // 2, bits, bits + 7, 2 * bits) if d < 4 else (bits // 2, bits + 7):
            assert total([whole(node, size, span)]) == expected


@pytest.mark.parametrize("name", [*list(STRUCTURED)[:11], "random"])
def test_the_kernel_and_python_agree_on_each_range(kernel, name):
    """A range of cubes has a value only because the two find the same labels, ties included."""
    rng = random.Random(name)
    node = node_of(*STRUCTURED.get(name, (random_units(rng, 5, 10**15), 10**15)))
    for step in (9, 17):
        span = node.m.bit_length() // step * step
        cubes = whole(node, max(span // step, 5), span)
        for first in rng.sample(range(cubes.end), min(cubes.end, 5)):
            some = cubes._replace(first=first, end=min(first + rng.choice([1, 9]), cubes.end))
            cells = list(filter(None, cell_nodes(some)))
            assert total([some]) == (total(cells) if cells else [[0, 0]] * len(PRIMES))


@pytest.mark.parametrize("a", [[1, 1], [1, 1, 1], [1, 1, -1, 1], [1, 5], [1, 3, 9]])
def test_ties_between_shortest_vectors(kernel, a):
    for m in (2, 4, 13, 26):
        cubes = whole(node_of(a, m), len(a) + 2, 0)
        for number in range(cubes.end):
            one = cubes._replace(first=number, end=number + 1)
            cells = list(filter(None, cell_nodes(one)))
            assert total([one]) == (total(cells) if cells else [[0, 0]] * len(PRIMES))


def test_tasks_may_share_the_cubes_in_any_way(kernel, monkeypatch):
    rng = random.Random(2)
    node = node_of(random_units(rng, 4, 10**25), 10**25)
    cubes, result = whole(node, 9, 90), [[0, 0]] * len(PRIMES)
    ends = sorted({0, cubes.end, *rng.sample(range(cubes.end), 30)})
    pieces = [cubes._replace(first=first, end=end) for first, end in pairwise(ends)]
    rng.shuffle(pieces)
    for i in range(4):
        result = add_residues(result, total(pieces[i::4]), PRIMES)
    assert result == by_tree(node, monkeypatch)


def test_cells_beyond_words_go_back_to_python(kernel, monkeypatch):
    node = node_of([1, 3**70, 5**50], BIG)
    cubes = whole(node, 3, 60)
    patch = Mesh(node, cubes.grid).framed([(0, cubes.end)])
    assert kernel.walk([], [patch], PRIMES, 64, 1e4, inf, None)[1][0]
    assert total([cubes]) == by_tree(node, monkeypatch)


@pytest.mark.parametrize("e", [7, 8, 9])
@pytest.mark.slow
def test_the_highest_ranks(kernel, e):
    """Rank 9 is beyond the kernel's."""
    node = node_of(random_units(random.Random(e), e, 10**6 + 3), 10**6 + 3)
    cubes = whole(node, e + 1, 28)
    if e < 9:
        assert total([cubes]) == walked(kernel, [node], PRIMES, 2**16)
    for first in (1, 2 * e):
        some = cubes._replace(first=first, end=first + 1)
        cells = list(filter(None, cell_nodes(some)))
        assert total([some]) == (total(cells) if cells else [[0, 0]] * len(PRIMES))


def test_sums_and_counts_by_the_mesh(path, monkeypatch):
    largest = 10**12 if path == "python" else 10**40
    b, a, ns = 2**10 * 3**7 * 5**3, [2**9 * 7, 3**5 * 11, 10**6 + 3], [0, 1, 10**7]
    parts_, t = [10**9 + 7, 10**9 + 7, 3**17, 2**27], 10**15
    before = fourier_dedekind_values(ns, a, b, skip_poles=True), denumerant(t, parts_)
    mesh_everything(monkeypatch)
    after = fourier_dedekind_values(ns, a, b, skip_poles=True, method="cones", check=True)
    assert (after, denumerant(t, parts_, check=True)) == before
    for kind, n, a, b, value in stored_sums():
        if len(a) <= (3 if path == "python" else 5) and b < largest:
            assert fourier_dedekind(n, a, b, method="cones") == value, kind


def test_a_check_takes_another_grid():
    node = node_of([1, 3**70, 5**50], BIG)
    (first,), (second,) = parts(node, 8, False), parts(node, 8, True)
    assert first.grid != second.grid


def test_a_skewed_lattice_takes_a_step_instead():
    m = 10**200 + 357
    assert not any(isinstance(x, Cubes) for x in parts(node_of([1, 2, 3, 5**270], m), 40, False))
    generic = node_of(random_units(random.Random(0), 4, m), m)
    assert [type(x) for x in parts(generic, 40, False)] == [Cubes]


@pytest.mark.parametrize("e", [2, 3, 4])
def test_the_index_of_a_cell_does_not_grow_with_m(e):
    """The bound of docs/mathematics.md."""
    rng = random.Random(e)
    for digits in (30, 300):
        m = 10**digits + 1
        node, grid = node_of(random_units(rng, e, m), m), grid_for(m, e)
        step, excess = -(-grid.span // grid.size), abs(grid.span - log(m, 2))
        numbers = rng.sample(range(grid.cubes), min(grid.cubes, 6))
        for cell in filter(
            None, (x for k in numbers for x in cell_nodes(Cubes(node, grid, k, k + 1)))
        ):
            assert log(cell.m, 2) <= e * (step + 1 + log(e, 2) / 2) + excess


def test_a_sample_of_cubes(kernel):
    node = node_of(random_units(random.Random(1), 6, 10**200), 10**200)
    grid = grid_for(node.m, 6)
    patch = Mesh(node, grid).framed([(k, k + 1) for k in (0, grid.cubes // 2, grid.cubes - 1)])
    seconds, finished = kernel.sample([], [patch], PRIMES, 2**12, 1e4, inf, [], [grid.cubes / 3], 1)
    assert finished
    assert 1 < seconds < inf
    endless = Mesh(node, grid).framed([(0, grid.cubes)])
    assert kernel.walk([], [endless], PRIMES, 64, 64, 0.01, None) is None


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"size": 2}, "grid is out of range"),
        ({"span": 10**4}, "grid is out of range"),
        ({"m": 0}, "not positive"),
        ({"runs": [((3, 2), 1)]}, "outside the grid"),
        ({"runs": [((0, 0), 0)]}, "no cubes"),
        ({"walls": []}, "needs its wall"),
        ({"basis": [[1, 0, 0]]}, "rank of a mesh"),
    ],
)
def test_the_kernel_checks_a_patch(kernel, change, message):
    patch = Mesh(node_of([1, 3**70, 5**50], BIG), Grid(3, 9, 140)).framed([(0, 1)])
    with pytest.raises(ValueError, match=message):
        kernel.walk([], [patch._replace(**change)], PRIMES, 64, 64, inf, None)


def test_the_mesh_without_a_kernel(monkeypatch):
    node = node_of([1, 3**30, 0, 5**20], 10**15 + 37)
    expected = by_tree(node, monkeypatch)
    monkeypatch.setattr(native, "kernel", lambda: None)
    assert total([whole(node, 6, 52)]) == expected
