import signal

import pytest
from hypothesis import settings

from fdsum.engine import native

# A shell starts a background job with Ctrl-C ignored, and our tests of it would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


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
