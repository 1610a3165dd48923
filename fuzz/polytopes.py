"""Any file gives a polytope's rows or an FdsumError, quickly. Small ones are then counted.

python fuzz/polytopes.py -max_total_time=120 -timeout=20
"""

import io
import sys
import warnings

import atheris

with atheris.instrument_imports(include=["fdsum.formats", "fdsum.notation", "fdsum.polytopes"]):
    from fdsum.errors import FdsumError
    from fdsum.formats.polytopes.detection import read_polytope
    from fdsum.polytopes.polytope import Polytope, from_system

SAMPLES = [
    b"2 3\n8 -1 -5\n4/3 1 -1\nnonnegative 2 1 2\nlinearity 1 2",
    b"linearity 1 1\nH-representation\nbegin\n3 3 real\n0 1 0\n0 0 1.5\n8 -1 -5\nend",
    b"a V representation begin 1 2 integer 1 0 end linearity 0, maximize\n1 1 * x\nbegin",
    b"V-representation\nbegin\n3 3 rational\n1 0 0\n1 8 0\n1 0 8/5\nend",
    b"amb_space 3 cone 2 0 0 1 8 0 1 congruences 1 sparse 1..2:1 4:2; grading unit_vector 3",
    b"amb_space auto polytope transpose [[0, 8, 0], [0, 0, 1]] inequalities [[1 0 1]] /* */ A",
    b"amb_space 2 nonnegative constraints 1 1 5 < 8 constraints 1 symbolic 2x[1] ~ 1 (3);",
    b"amb_space 1 vertices 2 0 1 9 2 inhom_congruences 1 1 1 2 signs 1 excluded_faces 1 1",
    b"2\n1\n0\n7\npolytope",
    b"x, y >= 0; 0 < x/5 + (y - 2^3) <= 8 and x_{1} = 3y",
    b"(1) 0 <= x, y, z; y, z <= 3 --- (2)\n1\t2 <= x + y, x - [y/2]\n + z <= 5\n- x = 1 [3]",
]


def check(data):
    """Splices the input into a real file."""
    provider = atheris.FuzzedDataProvider(data)
    sample, by_vertices = provider.PickValueInList(SAMPLES), provider.ConsumeBool()
    start = provider.ConsumeIntInRange(0, len(sample))
    end = provider.ConsumeIntInRange(start, len(sample))
    text = sample[:start] + provider.ConsumeBytes(len(data)) + sample[end:]
    try:
        system = read_polytope(io.BytesIO(text), "file", None, by_vertices).system
        sizes = [abs(x) for rows in system[1:] for row in rows or () for x in row]
        if len(sizes) < 60 and max(sizes, default=0) < 10**6:
            polytope = from_system(Polytope, system)
            assert 0 <= polytope.count(interior=True) <= polytope.count(check=True)
    except FdsumError:
        pass


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
