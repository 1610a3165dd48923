"""Any file is a checkpoint or gets an FdsumError, quickly, and is left as it was.

python fuzz/checkpoints.py -max_total_time=120 -timeout=10
"""

import contextlib
import json
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fdsum.jobs.checkpoint", "fdsum.engine.state"]):
    from fdsum.arith.grid import Grid
    from fdsum.engine.mesh import Cubes
    from fdsum.engine.state import read_state, write_state
    from fdsum.errors import FdsumError
    from fdsum.jobs import checkpoint

SAMPLES = [
    path.read_bytes()
    for path in sorted(
        Path(__file__).parents[1].glob("tests/release/samples/checkpoint-1-[fp][ia]*")
    )
]
JOB = "sum", [5], [1, 314159265, 271828182, 161803398], 10**9 + 7, 0


def with_a_mesh(state):
    node = max(state.sources, key=lambda node: node.m)
    grid = Grid(len(node.columns()), 5, 30)
    return state._replace(pieces=[*state.pieces, Cubes(node, grid, 1, grid.cubes)])


def check(path, data):
    """Splices the input into a real file. Chance cannot guess a checksum, so some get a new one."""
    provider = atheris.FuzzedDataProvider(data)
    sample, reseal = provider.PickValueInList(SAMPLES), provider.ConsumeBool()
    start = provider.ConsumeIntInRange(0, len(sample))
    end = provider.ConsumeIntInRange(start, len(sample))
    text = sample[:start] + provider.ConsumeBytes(len(data)) + sample[end:]
    with contextlib.suppress(ValueError, TypeError, KeyError, RecursionError):
        if reseal:
            document = json.loads(text)
            text = json.dumps(document | {"sha256": checkpoint._digest(document["body"])}).encode()
    path.write_bytes(text)
    with contextlib.suppress(FdsumError):
        file = checkpoint.Checkpoint(path, JOB, 1)
        if state := file.load().state:
            with file.reading():
                assert read_state(state, 1).sources
    assert path.read_bytes() == text


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        # Each sample again, as this release writes it.
        for sample in list(SAMPLES):
            (path := Path(folder, "job")).write_bytes(sample)
            file = checkpoint.Checkpoint(path, JOB, 1)
            _, values, state = file.load()
            body = write_state(with_a_mesh(read_state(state, 1))) if state else {}
            file.save("cones", values, body.copy)
            SAMPLES.append(path.read_bytes())
        atheris.Setup(sys.argv, lambda data: check(Path(folder, "job"), data))
        atheris.Fuzz()
