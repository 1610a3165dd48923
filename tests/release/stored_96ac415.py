"""The jobs, objects and command lines behind the files in samples/96ac415/.

`python -m release.stored_96ac415`, in tests/ and where commit 96ac415 is installed, wrote those
files. Where commit 5abbbd8 is installed, it wrote the checkpoints of version 2. They are never
written again.
"""

import contextlib
import json
import os
import pickle
import tempfile
from fractions import Fraction
from pathlib import Path

from release import stored

import fdsum

SAMPLES = stored.SAMPLES / "96ac415"

MESHED = [1, 3**70 + 2, 5**50 + 4, 7**40 + 6]
THIRTEEN = [pow(5, 3 * j * j, 10**8 + 7) for j in range(13)]
SUMS = {
    "mesh": lambda **job: fdsum.fourier_dedekind(5, MESHED, 10**40 + 121, **job),
    "13 factors": lambda **job: fdsum.fourier_dedekind(7, THIRTEEN, 10**8 + 7, **job),
    "values": stored.JOBS["values"],
    "denumerant": stored.JOBS["count"],
}


def cut_box():
    """A box with d = 5, cut by three rows. Its cones are on the side of the facets."""
    rows = [[pow(7, 5 * i + j + 9, 211) - 70 for j in range(5)] for i in range(3)]
    rows += [[sign * (i == j) for j in range(5)] for i in range(5) for sign in (1, -1)]
    return fdsum.Polytope.from_inequalities(rows, [101, 103, 107] + [1] * 10)


def simplex():
    """A simplex with d = 6 and small vertices. Its cones are on the side of the rays."""
    return fdsum.Polytope.from_vertices(
        [[pow(3, i * i + 7 * j * i + j, 41) for j in range(6)] for i in range(1, 8)]
    )


def long_triangle():
    return fdsum.Polytope("x, y >= 0, 1000003 x + 3y <= 7")


BIG = 10**18 + 9
COTANGENTS = " ".join(f"cot({x} pi k/{BIG})" for x in stored.A)
JOBS = SUMS | {
    "facets": lambda **job: cut_box().count([10**6, 10**9], **job),
    "rays": lambda **job: simplex().count(10**6, interior=True, **job),
    "trig": lambda **job: fdsum.trig_sum(COTANGENTS, "k", 1, BIG - 1, **job),
}
# These are stored only as they are at their end. Some write several files.
FINISHED_JOBS = {
    "series": lambda **job: fdsum.Polytope("x, y, z >= 0, 2x + 3y + 5z <= 7, x <= 3").h_star(**job),
    "simplex": lambda **job: fdsum.Polytope("x, y >= 0, 2x + 3y <= 7").ehrhart_series(**job),
    "volume": lambda **job: long_triangle().volume(**job),
    "on demand": lambda **job: long_triangle().ehrhart(**job).constituent(5),
    "coefficient": lambda **job: fdsum.series_coefficient("x/(1 - x - x^2)", [10, 300], **job),
    "fractions": lambda **job: fdsum.series_coefficient("1/(1-x^3)^2 + x/(1-x^7)^3", 99, **job),
    "bounds": lambda **job: fdsum.denumerant(10**6, [3, 5, 7], upper=[9, None, None], **job),
    "roots": lambda **job: fdsum.root_of_unity_sum("1/((1-z)(1-z^77)) + z/(1-z^5)^2", BIG, **job),
    "constant term": lambda **job: fdsum.constant_term("1/(u^99 (1-u)(1-u^2)(1-u^5))", "u", **job),
}

FORMULAS = {
    "denumerant": lambda: fdsum.quasipolynomial([2, 4, 5]),
    "long denumerant": lambda: fdsum.quasipolynomial([6, 1009, 2018]),
    "series": lambda: fdsum.quasipolynomial("(1/2 + x^9)/((1 - x)*(1 - x^2)*(1 - x^3))"),
    "long series": lambda: fdsum.quasipolynomial("(1 + x^4)/((1 - x)*(1 - x^1013))"),
    "ehrhart": lambda: fdsum.Polytope("x, y >= 0, x + 2y < 1").ehrhart(),
    "long ehrhart": lambda: long_triangle().ehrhart(),
    "empty": lambda: fdsum.Polytope("1 <= x <= 0").ehrhart(),
    "trig": lambda: fdsum.trig_sum("tan(pi k/n)^2", "k", 1, "n - 1", skip_poles=True),
    "poles": lambda: fdsum.trig_sum("tan(pi k/n)^2", "k", 1, "n - 1"),
    "roots": lambda: fdsum.root_of_unity_sum("z/((1 - z)*(1 - z^3))", "b", skip_poles=True),
}
POLYTOPES = {
    "rows": lambda: fdsum.Polytope("0 <= a < b <= 9/2, a + b + c = 7"),
    "hull": lambda: fdsum.Polytope.from_vertices([(0, 0), (Fraction(5, 2), 0), (0, 3), (1, 1)]),
    "equations": lambda: fdsum.Polytope.from_equations([[1, 2, 3]], [12]),
    "congruence": lambda: read("amb_space 1 vertices 2 0 1 9 1 inhom_congruences 1 1 -1 3"),
}


def read(text):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "p.in").write_text(text)
        return fdsum.Polytope.read(Path(folder, "p.in"))


def refusal(call, *arguments):
    try:
        call(*arguments)
    except fdsum.FdsumError as error:
        return error


def objects():
    """Every kind of object that a user can hold."""
    found = {f"polytope {name}": make() for name, make in POLYTOPES.items()}
    for name, make in FORMULAS.items():
        q = found[f"formula {name}"] = make()
        found[f"waves {name}"] = q.waves
        found[f"coefficients {name}"] = [q.coefficient(k) for k in range(q.degree + 2)]
        found[f"coefficients of waves {name}"] = [wave.coefficient(0) for wave in q.waves]
    found["one fraction"] = fdsum.Polytope("0 <= x <= 1, 0 <= y <= 3/2").ehrhart_series()
    found["lattice points"] = fdsum.Polytope("0 <= x <= y <= 9").generating_function()
    found["molien"] = fdsum.root_of_unity_sum("1/(1 - g*r)", 5, var="r", include_one=True)
    found["not rational"] = refusal(fdsum.trig_sum, "csc(pi k/7)", "k", 1, 6)
    found["wrong type"] = refusal(fdsum.denumerant, 0.5, [1])
    found["refusal"] = refusal(fdsum.denumerant, 1, [0])
    found["method"] = POLYTOPES["rows"]().count
    found["constructor"] = fdsum.Polytope.from_vertices
    for name in ("typed function", "terms", "cone", "pieces", "period", "error"):
        found[name] = stored.OBJECTS[name]()
    return found | {name: getattr(fdsum, name) for name in fdsum.__all__}


def behaviour(thing):
    """What an object computes, as text. It does not depend on the name of a private class."""
    if isinstance(thing, BaseException):
        kinds = [fdsum.FdsumError, fdsum.LimitError, TypeError]
        return [str(thing), [isinstance(thing, kind) for kind in kinds]]
    if hasattr(thing, "__qualname__"):
        return thing.__qualname__
    if isinstance(thing, fdsum.Polytope):
        return [repr(thing), list(thing.variables), thing.count([1, 2, 5])]
    if isinstance(thing, fdsum.ShortRational):
        return [str(thing), thing.latex(), list(thing.variables)]
    if callable(thing):
        sizes = [getattr(thing, name, None) for name in ("period", "degree", "start", "variable")]
        return [sizes, [str(thing(t)) for t in (11, 13, 1009 * 7)]]
    if isinstance(thing, int | Fraction | fdsum.Cone):
        return repr(thing)
    return [behaviour(item) for item in thing]


LINES = [
    "coefficient (1+x^4)/((1-x)*(1-x^2)) --json",
    "coefficient 1/((1-x)*(1-x^1013)) --json",
    "coefficient x/(1-x-x^2) 0..5 --json",
    "ehrhart x>=0;y>=0;x+2y<1 --json",
    "ehrhart x>=0;y>=0;1000003x+3y<=7 --json",
    "ehrhart x>=0;y>=0;x+2y<=1 --top 1 --json",
    "ehrhart x>=0;y>=0;x+2y<=1 --series --json",
    "ehrhart x>=0;y>=0;x+2y<=1 -t 0..3 --json",
    "count x>=0;y>=0;x+2y<=9 --dilation 1..2 --interior --json",
    "trig tan(pi*k/n)^2 k 1 n-1 --json",
    "trig cos(2*pi*k/n)^6 k 0 n-1 --json",
    "trig csc(pi*k/7)^2 k 1 6 --json",
    "roots 1/((1-z)*(1-z^3)) b --skip-poles --json",
    "roots 1/(1-g*r) 5 --var r --json",
    "denumerant -t 5..7 -a 1,2,5 --upper 2,none,1 --json",
    "dedekind 5 23 --json",
    "zagier -a 1,2 -b 7 --json",
    "frobenius 6 9 20 --json",
]

BATCHES = {
    "sums": "n,a,b,note\n4,1 3^20 5^13,10^18+9,first\n-1,2 3^25 7^9,2^61-1,second\n",
    "counts": "t,a,upper\n10^20,10007 10009 10037,\n10^6..10^6+1,3 5 7,9 none none\n",
}

LIMITS = ["max_seconds", "progress"]
OPTIONS = [*LIMITS, "check", "checkpoint", "executor"]


def keywords():
    """The keywords that stand behind each ** of a signature."""
    return {
        name: LIMITS if parameters[-1].startswith("**limits") else OPTIONS
        for name, parameters in stored.interface().items()
        if parameters and parameters[-1].startswith("**")
    }


def files_of(job, share, **options):
    """The files that a job leaves, when it is stopped after this share."""

    def stop(done):
        if share < done < 1:
            raise stored.Halfway

    with tempfile.TemporaryDirectory() as folder:
        with contextlib.suppress(stored.Halfway):
            job(checkpoint=Path(folder, "job"), progress=stop, threads=1, **options)
        return {path.name: path.read_text() for path in sorted(Path(folder).iterdir())}


def checkpoints(jobs, finished_jobs):
    from fdsum.jobs import checkpoint, schedule

    checkpoint.SAVE_SECONDS, checkpoint.SAVE_SHARE = 0, float("inf")
    schedule.OVERHEADS_PER_TASK, schedule.SHORTEST_TASK_SECONDS = 0, 1e-4
    found = {}
    for name, job in (jobs | finished_jobs).items():
        found[name] = {"value": str(job()), "finished": files_of(job, 1, check=True)}
        if name in jobs:
            found[name]["partial"] = files_of(job, 0.6)
    return found


def partial_files():
    """The journal of each batch, which is kept by taking away the step that removes it."""
    from fdsum.cli.batch.journal import Journal

    Journal.remove = Journal.close
    found = {}
    for name, jobs in BATCHES.items():
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            Path("jobs.csv").write_text(jobs)
            stored.printed("batch jobs.csv -o out.csv")
            found[name] = {x: Path(x).read_text() for x in ("out.csv", "out.csv.partial")}
    return found


def write(name, content):
    os.makedirs(SAMPLES, exist_ok=True)
    (SAMPLES / f"{name}.json").write_text(json.dumps(content, indent=1) + "\n")


if __name__ == "__main__":
    if not hasattr(fdsum, "Polytope"):
        write("checkpoints-2", checkpoints(SUMS, {}))
    else:
        write("interface", stored.interface())
        write("keywords", keywords())
        write("output", {line: stored.printed(line) for line in LINES})
        pickles = {name: pickle.dumps(thing).hex() for name, thing in objects().items()}
        write("pickles", pickles)
        write("behaviour", {name: behaviour(x) for name, x in objects().items()})
        write("batches", partial_files())
        write("checkpoints-3", checkpoints(JOBS, FINISHED_JOBS))
