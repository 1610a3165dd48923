import pytest

from fdsum.cli.plots import sample


def dots(axes):
    (line,) = (line for line in axes.lines if line.get_marker() == "o")
    return list(line.get_ydata())


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(("name", "magic"), [("p.png", b"\x89PNG"), ("p.SVG", b"<?xml")])
def test_a_period(command, figures, tmp_path, name, magic):
    assert command(f"period -a 3,5 -b 7 --plot {name}") == (0, "", "")
    assert (tmp_path / name).read_bytes().startswith(magic)
    assert dots(figures[0].axes[0]) == [x / 7 for x in (1, 1, 0, -2, 2, -2, 0)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "counts"),
    [
        ("-t 7 -a 2,3", [1, 0, 1, 1, 1, 1, 2, 1]),
        ("-t 7 -a 2,3 --positive", [0, 0, 0, 0, 0, 1, 0, 1]),
        ("-t 7 -a 2,3 --at-most", [1, 1, 2, 3, 4, 5, 7, 8]),
    ],
)
def test_counts_stay_near_their_polynomial_part(command, figures, line, counts):
    assert command(f"denumerant {line} --plot d.png") == (0, f"{counts[-1]}\n", "")
    upper, lower = figures[0].axes
    assert dots(upper) == counts
    assert sum(dots(lower)[2:]) == pytest.approx(0)  # the waves cancel over a period


@pytest.mark.slow
def test_counts_beyond_the_range_of_a_float(command, figures):
    assert command("denumerant -t 10^400 -a 1,10^20 --plot d.png").status == 0
    upper, _ = figures[0].axes
    assert max(dots(upper)) == pytest.approx(1)
    assert "10^{380}" in upper.get_ylabel()


def test_a_sample_keeps_the_ends_and_hides_no_residue():
    points = sample(6 * 10**30 + 1, 101)
    assert points == sorted(set(points))
    assert (len(points), points[0], points[-1]) == (101, 0, 6 * 10**30)
    assert {point % 6 for point in points} == set(range(6))


def test_a_bad_name_is_refused_before_the_computing(command):
    assert command("period -a 3 -b 10^18+9 --plot p.txt").refused(".png")
    assert command("denumerant -t 5 -a 3 --plot absent/p.png").refused("no such folder")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("constraints", "labels", "ys"),
    [
        ("10^7 <= x <= 10^7+4, 0 <= y <= x - 10^7", ("x - 10000000", "y"), {0, 1, 2, 3, 4}),
        (
            "0 <= x <= 1/10^7, 0 <= y + 10^20 <= 1",
            ("x ($\\times 10^{-7}$)", f"y + {10**20}"),
            {0, 1},
        ),
        ("0 <= x <= 1, 0 <= y - 10^30 <= 2", ("x", "y, from about 1.00000e+30"), {0, 1, 2}),
    ],
)
def test_each_axis_of_a_polygon_has_one_unit(command, figures, constraints, labels, ys):
    assert command("ehrhart -t 3 --plot e.png", constraints).status == 0
    polygon = figures[0].axes[1]
    assert (polygon.get_xlabel(), polygon.get_ylabel()) == labels
    assert set(dots(polygon)) == ys
    for axes in figures[0].axes:
        assert axes.xaxis.get_offset_text().get_text() == ""
        assert axes.yaxis.get_offset_text().get_text() == ""
