"""The programs that host a job: they exit, fork, and have narrow terminals."""

import os
import re
import struct
import subprocess
import sys

import pytest

from fdsum.engine import native

pytestmark = [
    pytest.mark.skipif(native.kernel() is None, reason="too slow without the kernel"),
    pytest.mark.skipif(os.name != "posix", reason="needs fork and terminals"),
]

START = """
import os, sys, threading, time
import fdsum
b = 10**18 + 9
a = [pow(3, 100 + 7 * j * j, b) for j in range(12)]
"""


def run(code):
    command = [sys.executable, "-W", "ignore::DeprecationWarning", "-c", START + code]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120)
    return result.returncode, result.stdout, result.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    "job",
    [
        "fourier_dedekind(1, a, b, threads=1, max_seconds=None)",
        "fourier_dedekind(1, a, b, threads=2, max_seconds=None)",
        "fourier_dedekind_period([1] * 3000, 10007)",
    ],
)
def test_python_may_exit_while_a_daemon_thread_is_in_the_kernel(job):
    code = f"""
class Slow:
    def __del__(self, sleep=time.sleep):
        sleep(0.5)
sys.modules["slow"] = Slow()
threading.Thread(target=lambda: fdsum.{job}, daemon=True).start()
time.sleep(1.5)
"""
    assert run(code) == (0, "", "")


@pytest.mark.slow
def test_a_job_on_a_thread_outlives_the_main_thread():
    code = """
value = fdsum.fourier_dedekind(1, a[:5], b, threads=2)
def later():
    threading.main_thread().join()
    print(fdsum.fourier_dedekind(1, a[:5], b, threads=2) == value)
threading.Thread(target=later).start()
"""
    assert run(code) == (0, "True\n", "")


def test_a_fork_while_another_thread_finds_primes():
    code = """
import flint, signal
from fdsum.engine import primes
threading.Thread(target=primes.word_primes, args=(0, 10**7), daemon=True).start()
while len(primes._found) < 100:
    time.sleep(0.001)
if not (child := os.fork()):
    signal.alarm(60)
    found = primes.word_primes(0, len(primes._found) + 100)
    os._exit(list(found) != sorted(set(found), reverse=True))
print(os.waitpid(child, 0)[1])
"""
    assert run(code) == (0, "0\n", "")


@pytest.mark.slow
def test_the_bar_changes_no_global_setting():
    code = """
from fdsum.jobs import bar
bar.DELAY_SECONDS = 0
fdsum.fourier_dedekind(1, a[:5], b, progress=True)
import multiprocessing
print("tqdm" in sys.modules, multiprocessing.get_start_method(True), threading.active_count())
"""
    assert run(code)[:2] == (0, "True None 1\n")


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "sum -n 1 -a 1..90 -b 10^18+9",
        "period -a 1,2 -b 30011",
        "quasipolynomial -a 1..50",
        "denumerant -t 10^20 -a 1..70",
        "gf -n 1 -a 1,3^30,5^20 -b 10^18+9",
        "ct 1/(1-x/u^100003)/(1-y*u^77767)/(1-z*u^12347)/(1-v*u^55511) u",
        "batch jobs",
    ],
)
def test_every_command_draws_one_line_that_fits_the_terminal(line, tmp_path):
    import fcntl
    import termios

    (tmp_path / "jobs").write_text("n,a,b\n" + "4,4 3 5,7\n" * 3000)
    ours, theirs = os.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 40, 0, 0))
    code = "import sys; from fdsum.jobs import bar; bar.DELAY_SECONDS = 0; "
    code += "from fdsum.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", code, *line.split()]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=theirs) as child:
        os.close(theirs)
        drawn = b""
        with open(ours, "rb", buffering=0) as terminal:
            try:
                while block := terminal.read(4096):
                    drawn += block
            except OSError:  # how Linux says that the other end is closed
                pass
    lines = drawn.decode().split("\r")
    assert child.returncode == 0
    assert any(re.fullmatch(r" *\d+%\|.*\| .* left *", x) for x in lines)
    assert all(len(x) <= 40 and "\n" not in x for x in lines)
    assert not "".join(lines[-2:]).strip()  # it is wiped
