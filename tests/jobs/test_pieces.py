"""The scheduler and the chooser, on work that has nothing to do with cones."""

import itertools
import json
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from math import inf

import pytest

from fdsum.jobs import checkpoint, costs
from fdsum.jobs.choice import Chooser, Route
from fdsum.jobs.job import Job
from fdsum.jobs.problem import Problem, Reduction, choose
from fdsum.jobs.schedule import run_pieces


class Squares:
    """Adds the squares in some ranges. A task with a deadline gives up on more than 50, or on 7."""

    def __init__(self, state):
        self.total, self.pieces = state or (0, [range(1000)])
        self.done = 0.0

    def size(self, piece):
        return len(piece) * 1e-5

    def overhead(self):
        return 0

    def is_whole(self, piece):
        return len(piece) < 5

    def cut(self, piece):
        half = len(piece) // 2
        return [piece[:half], piece[half:]] if half else [piece]

    def task(self, pieces, seconds):
        numbers = [x for piece in pieces for x in piece]
        slow = seconds < inf and (len(numbers) > 50 or 7 in numbers)
        return lambda poll=None: (None if slow else sum(x * x for x in numbers), 1e-4)

    def add(self, result):
        self.total += result
        return []

    def later(self):
        return 0

    def state(self, pieces, done):
        return {"total": self.total, "ranges": [(x.start, x.stop) for x in pieces]}


def read_state(body):
    ranges = [range(*map(checkpoint.from_hex, ends)) for ends in body["ranges"]]
    return checkpoint.from_hex(body["total"]), ranges


class OfSquares(Route):
    saves = True
    seconds = 0

    def __init__(self):
        self.work = Squares(None)

    def resume(self, state):
        self.work = Squares(read_state(state))

    def run(self):
        run_pieces(self.work, 1.0)
        return [Fraction(self.work.total)]


def sum_of_squares(**options):
    offers = {"squares": lambda _: OfSquares()}
    with Job(2, **options).entered():
        return Problem(lambda: ["squares"], 1, lambda _: offers).solve()


def run(work, **options):
    with Job(2, **options).entered():
        run_pieces(work, 1.0)


def test_any_work_runs_on_threads_or_an_executor():
    with ThreadPoolExecutor(3) as pool:
        assert sum_of_squares() == sum_of_squares(executor=pool) == [999 * 1000 * 1999 // 6]


def test_any_work_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint.Checkpoint, "due", True)

    def stop(done):
        if done > 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        sum_of_squares(checkpoint=tmp_path / "job", progress=stop)
    assert json.loads((tmp_path / "job").read_text())["body"]["total"] != "0"
    assert sum_of_squares(checkpoint=tmp_path / "job") == sum_of_squares()


class Doubtful(Route):
    doubtful = True

    def __init__(self, modelled, measured):
        super().__init__(modelled, list)
        self.estimate = lambda stake=None: measured


def offer(route, floor=0):
    return lambda to_beat: route if floor < to_beat else None


def test_a_measurement_overrules_the_model_and_reopens_the_offers():
    table, waves = offer(Route(100, list)), offer(Route(5, list), floor=4)
    too_low = Chooser({"table": table, "cones": offer(Doubtful(1, 50)), "waves": waves})
    assert (too_low.by_model()[0], too_low.by_estimate()[0]) == ("cones", "waves")
    too_high = Chooser({"table": table, "cones": offer(Doubtful(1e9, 2)), "waves": waves})
    assert (too_high.by_model()[0], too_high.by_estimate()[0]) == ("waves", "cones")


@pytest.mark.parametrize(("least", "winner"), [(0, "cones"), (4, "cones"), (6, "table")])
def test_a_route_is_measured_only_if_it_could_win(least, winner):
    cones = Doubtful(50, 2)
    cones.least_seconds = least
    chooser = Chooser({"table": offer(Route(5, list)), "cones": offer(cones)})
    assert chooser.by_estimate()[0] == winner


@pytest.mark.parametrize(("measured", "winner"), [(0.6, "rays"), (0.2, "facets")])
def test_close_samples_leave_the_choice_to_the_model(measured, winner):
    offers = {"facets": offer(Doubtful(9, measured)), "rays": offer(Doubtful(2, 1))}
    assert Chooser(offers).by_estimate()[0] == winner


def test_a_long_estimate_follows_the_pace_of_the_machine(monkeypatch):
    assert 1e-3 < costs.pace() < 1e3
    monkeypatch.setattr("fdsum.jobs.choice.pace", lambda: 0.25)
    assert (Route(8, list).estimate(), Route(0.01, list).estimate()) == (2, 0.01)


def test_a_checkpoint_decides_between_two_reductions(tmp_path):
    def reduction(name, seconds):
        route = Route(seconds, lambda: [Fraction(1)])
        problem = Problem(lambda: [name], 1, lambda _: {"table": offer(route)})
        return offer(Reduction(problem, lambda _: name))

    quick, slow = reduction("quick", 1e-6), reduction("slow", 1e-3)
    with Job(checkpoint=tmp_path / "job").entered():
        assert choose({"slow": slow, "quick": quick}).seconds == 1e-6
        assert choose({"slow": slow}).run() == "slow"
        assert choose({"slow": slow, "quick": quick}).run() == "slow"


def test_slow_cuts_make_longer_tasks(monkeypatch):
    """Each cut takes one number off, and a tenth of a second by the clock."""
    cuts = []

    class Chain(Squares):
        def cut(self, piece):
            cuts.append(piece)
            return [piece[:1], piece[1:]]

        def task(self, pieces, seconds):
            return super().task(pieces, inf)

    monkeypatch.setattr("time.thread_time", lambda: len(cuts) / 10)
    run(work := Chain(None))
    assert work.total == 999 * 1000 * 1999 // 6 and len(cuts) < 20


@pytest.mark.parametrize("has_executor", [False, True])
def test_ctrl_c_at_any_moment_leaves_no_lock_held(has_executor):
    """The interrupt comes after each call of a built-in function in turn, such as an acquire."""
    pool = ThreadPoolExecutor(1)
    interrupted = []

    def interrupt_at(moment):
        calls = itertools.count()

        def profile(frame, event, _):
            if event == "c_return" and next(calls) == moment:
                raise KeyboardInterrupt

        with Job(2, executor=pool if has_executor else None).entered():
            sys.setprofile(profile)
            try:
                run_pieces(Squares((0, [range(8, 12)])), 1.0)
            except KeyboardInterrupt:
                interrupted.append(moment)
            finally:
                sys.setprofile(None)

    def every_moment():
        run(Squares(None), executor=pool)  # the imports are not interrupted
        for moment in itertools.count():
            interrupt_at(moment)
            if moment not in interrupted:
                break
        pool.shutdown()

    caller = threading.Thread(target=every_moment, daemon=True)
    caller.start()
    caller.join(60)
    assert not caller.is_alive() and len(interrupted) > 20


def test_an_error_of_the_executor_reaches_the_caller():
    with ThreadPoolExecutor(1) as pool:
        pass
    with pytest.raises(RuntimeError, match="after shutdown"):
        sum_of_squares(executor=pool)
