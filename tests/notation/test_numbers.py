import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fdsum.errors import FdsumError, LimitError
from fdsum.limits import MAX_DIGITS, MAX_FACTORS
from fdsum.notation.lists import parse_integers
from fdsum.notation.literals import Origin
from fdsum.notation.numbers import parse_integer


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("10^30+57", 10**30 + 57),
        ("2**64", 2**64),
        (" 10 ^ 18 + 9\n", 10**18 + 9),
        ("10^{18}+9", 10**18 + 9),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("(-2)^2", 4),
        ("10 - 3 - 2", 5),
        ("3*2^(2^6)+1", 3 * 2**64 + 1),
        ("1^(10^100)", 1),
        ("+5", 5),
        ("007", 7),
        ("\u22123", -3),
        ("2\u2076\u00b9 \u2013 1", 2**61 - 1),
        ("3 \u00d7 10\u2075", 300_000),
        ("\uff11\uff12", 12),
        ("\u0664\u0662", 42),
        ("\u202a12\u202c", 12),
        ("7.0", 7),
        ("7.", 7),
        ("1000000000000000009.0", 10**18 + 9),
        ("-4E+00", -4),
        ("1,009E+03", 1009),
        ("-7,00", -7),
        ("1,009", 1009),
        ("1,000", 1000),
        ("1,000,003.00", 1_000_003),
        ("1.000.003,00", 1_000_003),
        ("10,00,003", 1_000_003),
        *((f"1{mark}000{mark}003", 1_000_003) for mark in ",.'_ \u00a0\u202f\u2019"),
    ],
)
def test_integers_as_people_type_them(text, value):
    assert parse_integer(text, "b") == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1.23457E+18", "rounded"),
        ("1,23457E+18", "rounded"),
        ("1e18", "rounded"),
        ("1.01E+03", "rounded"),
        ("1.000000000000000000e+18", "rounded"),
        ("1180591620717411303424.0", "rounded"),
        ("(3)", "minus sign"),
        ("[3]", "is a list"),
        ("1e18+9", "rounded"),
        ("9007199254740992.0", "rounded"),
        ("1.000", "ambiguous"),
        ("1.009", "ambiguous"),
        ("7.5", "not an integer"),
        ("1/7", "'/' is out of place"),
        ("2^-1", "negative exponent"),
        ("12,34", "not an integer"),
        ("1,0000,003", "not an integer"),
        ("4 5", "'5' is out of place"),
        ("2(3)", "'\\(' is out of place"),
        ("(2}", "out of place"),
        ("10^", "ends too early"),
        ("1\u2082", "not an integer"),
        ("2\u00b34", "'4' is out of place"),
        ("3/4/2005", "date"),
        ("2005-03-04", "date"),
        ("", "empty"),
        ("__import__('os')", "not an integer"),
    ],
)
def test_what_is_no_integer_is_named_with_the_cause(text, cause):
    with pytest.raises(FdsumError, match=cause) as caught:
        parse_integer(text, "b", Origin.POINT)
    assert str(caught.value).startswith(f"b = {text!r}")


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("1.009000000000000000e+03", (1009, 1009, 1009)),
        ("1,009", (1009, None, 1009)),
        ("1.009", (None, 1009, None)),
        ("1,000", (1000, None, None)),
        ("1.000", (None, None, None)),
    ],
)
def test_one_mark_groups_digits_only_where_it_cannot_be_the_decimal_mark(text, readings):
    def read(decimals):
        try:
            return parse_integer(text, "b", decimals)
        except FdsumError:
            return None

    assert tuple(map(read, (Origin.POINT, Origin.COMMA, Origin.UNKNOWN))) == readings


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    "text",
    [
        "9^9^9^9",
        f"10^{MAX_DIGITS}",
        "1" * (MAX_DIGITS + 1),
        "2^2000000*2^2000000",
        "+".join(["2^3000000*0"] * 100),
        "(" * 5000 + "1" + ")" * 5000,
        "+" * 5000 + "1",
        "1^" * 5000 + "1",
    ],
    ids=lambda text: text[:20],
)
def test_limits(text):
    with pytest.raises(LimitError, match="limit") as caught:
        parse_integer(text, "b")
    assert len(str(caught.value)) < 200


def test_long_numbers_leave_pythons_limit_alone():
    before = sys.get_int_max_str_digits()
    assert parse_integer("9" * 5000, "b") == 10**5000 - 1
    assert parse_integers("1,-" + "9" * 5000, "a") == (1, 1 - 10**5000)
    assert sys.get_int_max_str_digits() == before


@pytest.mark.parametrize(
    "text",
    [
        "4,3,5",
        "4, 3, 5",
        "4 3 5",
        "[4,3,5]",
        "(4, 3, 5,)",
        "{4,3,5}",
        "[4 3 5]",
        "4;3;5",
        "4\n3\t5",
    ],
)
def test_lists_as_people_type_them(text):
    assert parse_integers(text, "a") == (4, 3, 5)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("[]", ()),
        ("1..60", tuple(range(1, 61))),
        ("[-2 .. 1, 9]", (-2, -1, 0, 1, 9)),
        ("1\u20263", (1, 2, 3)),
        ("2^64..2^64+1 7", (2**64, 2**64 + 1, 7)),
        ("4 -3 \u22125", (4, -3, -5)),
        ("10^30 + 57 10^9 - 1", (10**30 + 57, 10**9 - 1)),
        ("(1+2)*(3+4)", (21,)),
        ("1,234,567", (1, 234, 567)),
        ("4.0, 3.0", (4, 3)),
        ("25,50,100, 200", (25, 50, 100, 200)),
        ("1e2,2e3", (100, 2000)),
        ("1,2,...,10", tuple(range(1, 11))),
        ("1, 2, \u2026, 64", tuple(range(1, 65))),
        ("3,...,6,20", (3, 4, 5, 6, 20)),
        ("9;7;..;1", (9, 7, 5, 3, 1)),
        ("2,4,6,...,16", tuple(range(2, 17, 2))),
        ("2^0,2^1,2^2,...,2^40", tuple(2**k for k in range(41))),
    ],
)
def test_list_entries(text, values):
    assert parse_integers(text, "a") == values


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("4,,5", "a_2 = '' is empty"),
        ("4,x,5", "a_2 = 'x'"),
        ("1,000,003", "group of digits"),
        ("1,234, 5,678", "ambiguous"),
        ("1,234 5,678", "ambiguous"),
        ("1,234; 5", "ambiguous"),
        ("1\u202f234 5", "ambiguous"),
        ("4, 10^30 -1", "ambiguous"),
        ("4 +3", "ambiguous"),
        ("(3)", "minus sign"),
        ("1-60", "1..60"),
        ("5..1", "backwards"),
        ("1,3,...,10", "does not follow from 1, 3"),
        ("1,2,5,...,11", "does not follow"),
        ("5,4,...,9", "does not follow"),
        ("1,10,...,1000", "three entries"),
        ("2,4,...,64", "three entries"),
        ("1^2,2^2,...,10^2", "three entries"),
        ("2^0,2^1,...,2^10", "three entries"),
        ("1,2,...", "ends in dots"),
        ("...,2", "no first entry"),
        ("1,2,...,10^100", "limit"),
        ("1,2,4,...,2^100000", "limit"),
        ("1..3..9", "not a range"),
        ("4,3.5", "not an integer"),
        ("[4,3", "ends too early"),
        (f"0..{MAX_FACTORS}", "limit"),
        ("1..10^100", "limit"),
        ("2^100000..2^100000+9999", "limit"),
    ],
)
def test_doubtful_lists_are_refused(text, cause):
    with pytest.raises(FdsumError, match=cause):
        parse_integers(text, "a")


@pytest.mark.slow
def test_the_longest_list():
    assert len(parse_integers(f"1..{MAX_FACTORS}", "a")) == MAX_FACTORS
    assert len(parse_integers("7," * MAX_FACTORS, "a")) == MAX_FACTORS
    with pytest.raises(LimitError):
        parse_integers("7," * (MAX_FACTORS + 5), "a")


@given(st.lists(st.integers()), st.sampled_from([",", ", ", " ", "; "]))
def test_a_printed_list_reads_back(values, separator):
    assert parse_integers(f"[{separator.join(map(str, values))}]", "a") == tuple(values)


@given(st.integers())
def test_grouped_digits_read_back(value):
    assert parse_integer(f"{value:,}", "b", Origin.POINT) == value
    assert parse_integer(f"{value:_}", "b") == value


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "value"),
    [("1e6", 10**6), ("1e9+7", 10**9 + 7), ("-2.5E3", -2500), ("1e+30", 10**30), ("1,000", 1000)],
)
def test_what_a_person_types_is_exact(text, value):
    assert parse_integer(text, "b") == value


@pytest.mark.parametrize(
    ("text", "value", "doubt"),
    [
        ("100,200", 100200, "not a list"),
        ("100 200 300", 100200300, "not a list"),
        ("1.23457E+18", 123457 * 10**13, "rounded"),
    ],
)
def test_a_doubtful_number_keeps_its_meaning_with_a_warning(text, value, doubt):
    with pytest.warns(UserWarning, match=f"is read as {value}; .*{doubt}"):
        assert parse_integer(text, "t") == value


def test_dots_without_commas_keep_their_meaning_with_a_warning():
    with pytest.warns(UserWarning, match="steps of 1"):
        assert parse_integers("1 3 ... 6", "a") == (1, 3, 4, 5, 6)


@pytest.mark.parametrize("text", ["1e-3", "1.25e1", "1e", "1e9999999"])
def test_what_a_person_types_must_be_an_integer_too(text):
    with pytest.raises(FdsumError):
        parse_integer(text, "b")
