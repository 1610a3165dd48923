import re
import signal
from collections import Counter

import pytest
from hypothesis import settings

from fdsum.engine import native

# A shell starts a background job with Ctrl-C ignored, and our tests of it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks the slow cases of each family, before -m selects among them."""
    seen = Counter()
    for item in items:
        family, _, case = item.nodeid.removesuffix("]").partition("[")
        seen[family] += 1
        is_late = any(seen[family] > mark.args[0] for mark in item.iter_markers("slow_after"))
        is_named = any(re.search(mark.args[0], case) for mark in item.iter_markers("slow_cases"))
        if is_late or is_named:
            item.add_marker("slow")


@pytest.fixture(autouse=True)
def table_pace(monkeypatch):
    """The chooser takes its prices as they stand, so that no test rests on the machine's speed."""
    monkeypatch.setattr("fdsum.jobs.choice.pace", lambda: 1.0)


@pytest.fixture(params=native.available_paths())
def path(request, monkeypatch):
    """Runs a test on each path of the kernel that this machine has, and in Python."""
    kernel = None if request.param == "python" else native.load(request.param)
    monkeypatch.setattr(native, "kernel", lambda: kernel)
    return request.param


@pytest.fixture(params=native.available_paths()[:-1])
def kernel(request, monkeypatch):
    """Runs a test on each compiled path."""
    module = native.load(request.param)
    monkeypatch.setattr(native, "kernel", lambda: module)
    return module
