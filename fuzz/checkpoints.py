"""Any file is a checkpoint or gets an FdsumError, quickly, and is left as it was.

python fuzz/checkpoints.py -max_total_time=120 -timeout=10
"""

import contextlib
import json
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["fdsum.engine.checkpoint"]):
    from fdsum.engine import checkpoint
    from fdsum.errors import FdsumError

SAMPLES = [
    path.read_bytes()
    for path in sorted(Path(__file__).parents[1].glob("tests/release/samples/checkpoint-1-[fp]*"))
]
JOB = "sum", [5], [1, 314159265, 271828182, 161803398], 10**9 + 7, 0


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
        assert checkpoint.Checkpoint(path, JOB, 1).load() is not None
    assert path.read_bytes() == text


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        atheris.Setup(sys.argv, lambda data: check(Path(folder, "job"), data))
        atheris.Fuzz()
