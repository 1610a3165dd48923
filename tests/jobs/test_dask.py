"""A real cluster on 127.0.0.1, whose workers are processes."""

import os
import random
import signal
import subprocess
import sys
from fractions import Fraction

import pytest
from oracles import extra, random_units

from fdsum import denumerant, fourier_dedekind
from fdsum.engine import native

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def client():
    distributed = extra("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_the_command_runs_on_a_scheduler(client):
    b = 10**18 + 9
    a = random_units(random.Random(1), 4, b)
    command = [sys.executable, "-m", "fdsum", "sum", "-n", "5", "-b", str(b), "-a", *map(str, a)]
    command += ["--scheduler", client.scheduler.address]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    assert Fraction(run.stdout) == fourier_dedekind(5, a, b)
    assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0


def test_a_denumerant_with_a_checkpoint(client, tmp_path):
    a = [random.Random(j).randrange(10**15) for j in range(5)]
    value = denumerant(10**30, a, executor=client.get_executor(), checkpoint=tmp_path / "job")
    assert value == denumerant(10**30, a)


def test_equal_tasks_do_not_share_a_key(client):
    keys = []

    class Recording:
        def submit(self, task):
            future = client.submit(task)
            keys.append(future.key)
            return future

    for _ in range(2):
        value = fourier_dedekind(4, [4, 3, 5], 7, method="cones", executor=Recording())
        assert value == Fraction(1, 7)
    assert len(set(keys)) == len(keys) > 1


@pytest.mark.skipif(native.kernel() is None, reason="too slow without the kernel")
def test_a_worker_is_killed_during_a_job(client):
    b = 10**18 + 9
    a = random_units(random.Random(2), 6, b)
    victims, killed_at = [min(client.run(os.getpid).values())], []

    def kill_one(done):
        if victims and done > 0.2:
            os.kill(victims.pop(), signal.SIGKILL)
            killed_at.append(done)

    value = fourier_dedekind(5, a, b, executor=client.get_executor(), progress=kill_one)
    assert killed_at[0] < 0.9
    assert value == fourier_dedekind(5, a, b)
