import os
import sys

import pytest
from plain_terms import need_latte, same_function

from fdsum.algebra.read_rat import read_rat
from fdsum.errors import FdsumError, LimitError
from fdsum.paper.cone import Cone
from fdsum.paper.decompose.latte import run_count
from fdsum.paper.generating_function import generating_function, symbolic_sum

# LattE 1.7.6's output for the cone 7 x >= 3 y >= 0.
RAT = """\
(-1)*1/((1-x[0]^(-3)*x[1]^(-7))*(1-x[0]*x[1]^2))
 + 1/((1-x[0]*x[1]^2)*(1-x[1]^(-1)))
 + 1/((1-x[1])*(1-x[0]))
"""
posix = pytest.mark.skipif(os.name != "posix", reason="the stand-in for LattE is a shell script")


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="ascii"):
        (tmp_path / "cone.rat").write_bytes(text.encode(encoding))
        return tmp_path / "cone.rat"

    return save


@pytest.fixture
def fake_count(tmp_path, monkeypatch):
    def install(script):
        (tmp_path / "count").write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / "count").chmod(0o755)
        monkeypatch.setenv("PATH", str(tmp_path))

    return install


def test_a_round_trip_through_files(saved):
    need_latte()
    cone = Cone.of_sum(4, [4, 3, 5], 7)
    assert same_function(
        cone.read_rat(saved(run_count(cone.to_latte()))), cone.generating_function()
    )


def test_latte_leaves_no_files(tmp_path, monkeypatch):
    need_latte()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    assert len(generating_function(1, [3, 5], 7, method="latte")) > 1
    assert not list(tmp_path.iterdir())


def test_the_input_file():
    assert Cone([0, 0], [[1, 0], [3, 7]]).to_latte() == "2 3\n0 7 -3\n0 0 1\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (RAT, "ascii"),
        (RAT.replace("\n", "\r\n"), "utf-8-sig"),
        (RAT.replace("\n", "\r"), "utf-16"),
        (RAT.replace("\n", ""), "ascii"),
        ("\n" + RAT.replace("*", " * ").replace("\n +", " +\n\n"), "ascii"),
    ],
)
def test_reading(saved, text, encoding):
    f = read_rat(saved(text, encoding))
    assert f.variables == ("x0", "x1")
    assert len(f) == 3
    assert same_function(f, Cone([0, 0], [[1, 0], [3, 7]]).generating_function())


def test_numerators_of_several_monomials(saved):
    with pytest.warns(UserWarning, match="do not tell which series"):
        f = read_rat(saved("(-1)*(1+x[0]^(-2)*x[2])/((1-x[1]))"))
    assert str(f) == "-1/(1 - x1) - x0^(-2)*x2/(1 - x1)"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        (RAT + " +", "cut short"),
        (RAT[:-4], "line 3"),
        (RAT.replace(" + ", "", 1), "line 2"),
        ("x[0]^1 2/((1-x[0]))", "line 1"),
        ("1/((1-x[0]^0))", "divides by zero"),
        ("1/((1-1))", "divides by zero"),
        ("3 4\n0 1 0 0", "line 1"),
        ("x[999]", "limit"),
    ],
)
def test_bad_files(saved, text, cause):
    with pytest.raises(FdsumError, match=cause):
        read_rat(saved(text))


def test_other_bad_files(saved, tmp_path, monkeypatch):
    with pytest.raises(FdsumError, match="cannot read"):
        read_rat(tmp_path / "absent.rat")
    with pytest.raises(FdsumError, match="more variables"):
        Cone([0], [[1]]).read_rat(saved(RAT))
    monkeypatch.setattr("fdsum.limits.MAX_TERMS", 2)
    with pytest.raises(LimitError, match="more than 2 terms"):
        read_rat(saved(RAT))


def test_a_missing_latte(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(sys, "path", [])
    with pytest.raises(FdsumError, match=r"not found.*\.\[latte\].*barvinok"):
        generating_function(1, [3, 5], 7, method="latte")


@posix
@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("echo out of luck >&2; exit 3", r"status 3 and said 'out of luck'.*\.\[latte\]"),
        ("exit 0", r"wrote no \.rat file.*\.\[latte\]"),
        ("echo nonsense > cone.rat", r"line 1.*\.\[latte\]"),
        ("echo '1/((1-x[0])*(1-x[1]))' > cone.rat", "pole"),
    ],
)
def test_a_failing_latte(fake_count, script, cause):
    fake_count(script)
    with pytest.raises(FdsumError, match=cause):
        symbolic_sum(1, (3, 5), 7, "latte")
