"""The symbolic mesh, as an identity of rational functions."""

import random
from fractions import Fraction

import pytest
from oracles import random_units
from paper.test_paper import box
from plain_terms import residue, same_function

from fdsum import Cone, LimitError, fourier_dedekind, generating_function
from fdsum.arith.grid import Grid
from fdsum.paper import cone
from fdsum.paper.decompose.barvinok import dual_root
from fdsum.paper.decompose.mesh import mesh_cones

PRIME = 2**89 - 1


def on_grid(monkeypatch, more, span):
    def decompose(normals, limit):
        d = len(normals)
        return mesh_cones(dual_root(normals), Grid(d, d + more, span), limit)

    monkeypatch.setattr(cone, "decompose_by_mesh", decompose)


@pytest.mark.slow_after(5)
@pytest.mark.parametrize("more", range(4))
@pytest.mark.parametrize("span", [0, 3, 9])
def test_every_grid_gives_the_function_of_the_box(more, span, monkeypatch):
    on_grid(monkeypatch, more, span)
    rng = random.Random(10 * more + span)
    for d, most in [(2, 30), (2, 30), (3, 11), (3, 11), (4, 5)]:
        b = rng.randint(1, most)
        n, *a = (rng.randint(-100, 100) for _ in range(d + 1))  # not only units
        assert same_function(generating_function(n, a, b, method="mesh"), box(n, a, b)), (n, a, b)


@pytest.mark.slow_after(5)
@pytest.mark.parametrize("seed", range(12))
def test_any_cone(seed):
    """Its group has any rank, its vertex is rational, and it may lie in a subspace."""
    rng = random.Random(seed)
    d, scales = 2 + seed % 2, [rng.choice([1, 6, 12]) for _ in range(4)]
    length = d + (seed % 3 == 0)
    rays = [[rng.randint(-40, 40) * k + 1 for k in scales[:length]] for _ in range(d)]
    vertex = [
        sum(Fraction(j + seed, 7) * ray[i] for j, ray in enumerate(rays)) for i in range(length)
    ]
    point = [rng.randrange(PRIME) for _ in range(length)]
    ours, theirs = (Cone(vertex, rays).generating_function(method=m) for m in ("mesh", "barvinok"))
    assert residue(ours, point, PRIME) == residue(theirs, point, PRIME)


def test_it_has_fewer_terms_than_the_tree():
    a = random_units(random.Random(1), 3, b := 10**18 + 9)
    assert 3 * len(generating_function(1, a, b, method="mesh")) < 2 * len(
        generating_function(1, a, b)
    )


@pytest.mark.slow_after(1)
@pytest.mark.parametrize("a", [[1, 2, 3], [1, 1, 3**30], [1, -1, 3**30], [1, 10**7, 10**14]])
def test_skewed_lattices(a):
    b = 10**21 + 117
    assert fourier_dedekind(5, a, b, method="mesh") == fourier_dedekind(5, a, b)


def test_a_mesh_that_is_too_large_is_refused_with_its_size():
    with pytest.raises(LimitError, match=r"the mesh has 69\^5 cells"):
        generating_function(0, [1, 3, 7, 9, 11, 13], 2**131, method="mesh")
