import os
import subprocess
import sys

import pytest

from fdsum.engine import native

SUMS = """
from fdsum import fourier_dedekind
print(fourier_dedekind(4, [4, 3, 5], 7), fourier_dedekind(4, [4, 3, 5], 7, method="cones"))
from fdsum.engine.native import kernel_name
print(kernel_name())
"""


def run(code, switch):
    environment = os.environ | {"FDSUM_KERNEL": switch, "PYTHONWARNINGS": "always"}
    return subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True
    )


@pytest.mark.parametrize("name", native.available_paths())
def test_the_switch_forces_each_path(name):
    result = run(SUMS, name)
    assert result.stdout == f"1/7 1/7\n{'Python' if name == 'python' else f'C++ ({name})'}\n"
    assert result.stderr == ""


def test_an_unknown_path_is_named():
    assert "FDSUM_KERNEL is 'sse9', but what runs here is" in run(SUMS, "sse9").stderr


def test_without_the_kernel_there_is_one_warning():
    result = run("import sys; sys.modules['fdsum.engine._kernel_portable'] = None" + SUMS, "")
    assert result.stdout == "1/7 1/7\nPython\n"
    assert result.stderr.count("RuntimeWarning") == 1


def test_a_path_that_was_not_built_gives_way_to_the_portable_one():
    if len(paths := native.available_paths()) < 3:
        pytest.skip("no vector path runs here")
    result = run(
        f"import sys; sys.modules['fdsum.engine._kernel_{paths[0]}'] = None" + SUMS, paths[0]
    )
    assert result.stdout == "1/7 1/7\nC++ (portable)\n"
    assert "FDSUM_ANY_PROCESSOR" in result.stderr
