import sys
from dataclasses import dataclass
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scmvm import load, run
from scmvm.rings import RingError, json_value, ring_named, to_element
from scmvm.rings.numbers import Rationals


@pytest.mark.parametrize(
    ("name", "written", "printed"),
    [
        ("Z", "2^10 − 24", "1000"),
        ("Z/7", "-1", "6"),
        ("Z/7", "1/2", "4"),
        ("Q", "6/-8", "-3/4"),
        ("Q", "1/2 + 1/2", "1"),
        ("Z[i]", "(1+2i)(3-i)", "5+5i"),
        ("Z[i]", "-i*i*i*i*i", "-i"),
        ("Q[i]", "1/2 - 3i/4", "1/2-(3/4)i"),
        ("Z[x]", "1 + x**2", "x^2+1"),
        ("Z[x]", "-x²+2·x¹⁰", "2x^10-x^2"),
        ("Z/2[t]", "(t+1)^2", "t^2+1"),
        ("Z/6[x]", "(2x)(3x)", "0"),
        ("Z[x,y]", "(x+y)^2", "y^2+2xy+x^2"),
        ("Z[i][x]", "x+ix-i", "(1+i)x-i"),
        ("M2(Z)", "3", "[[3,0],[0,3]]"),
        ("M2(Z)", "[[1, 2], [3, 4]] * [[0,1],[1,0]]", "[[2,1],[4,3]]"),
        ("M2(Z[x])", "x - [[0,1],[1,0]]", "[[x,-1],[-1,x]]"),
    ],
)
def test_elements(name, written, printed):
    ring = ring_named(name)
    assert ring.format(ring.parse(written)) == printed


@pytest.mark.parametrize(
    ("written", "name"),
    [(" M2 ( Z / 7 ) ", "M2(Z/7)"), ("ℤ/7ℤ", "Z/7"), ("(Z/2)[x]", "Z/2[x]"), ("Q[x,y]", "Q[x][y]")],
)
def test_names(written, name):
    assert ring_named(written) == ring_named(name)
    assert ring_named(written).name == name


@pytest.mark.parametrize(
    "name",
    [
        *("", "R", "z", "Z/0", "Z/1", "Z/-3", "Z/1 2", "Z[]", "Z[xy]", "Z[x][x]", "Z[i][i]", "M2"),
        *("M0(Z)", "M65(Z)", "M9(M9(Z))", "M2(" * 500 + "Z" + ")" * 500, "Z/" + "7" * 30_000),
    ],
    ids=lambda name: name[:12],
)
def test_a_wrong_name_is_shown_valid_ones(name):
    with pytest.raises(RingError, match="named like Z, Z/7"):
        ring_named(name)


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("Z", "1/2", "2 has no inverse"),
        ("Q", "1/0", "0 has no inverse"),
        ("Q", "0.5", "decimal point"),
        ("Q", "1 2", "'2' is out of place"),
        ("Z[i]", "1+2j", "has no 'j'"),
        ("Z[x]", "x^-1", "an exponent must be"),
        ("Z[x]", "x^99999999999", "too large"),
        ("Z[x]", "(" * 999, "nest more than"),
        ("M2(Z)", "[[1,2,3],[4,5,6]]", "2 rows of 2 entries"),
        ("M2(Z)", "", "ends too early"),
    ],
    ids=lambda value: value[:12],
)
def test_a_wrong_element_is_shown_a_valid_one(name, text, reason):
    ring = ring_named(name)
    with pytest.raises(RingError, match=reason) as raised:
        ring.parse(text)
    assert ring.parse(str(raised.value).rpartition("write one like ")[2]) is not None


@settings(max_examples=300)
@given(st.text("0123 xi+-*/^()[],²_.", max_size=10), st.sampled_from(["Z", "Q[i]", "M1(Z/6[x])"]))
def test_any_text_is_an_element_or_an_error(text, name):
    ring = ring_named(name)
    try:
        element = ring.parse(text.replace("^", "^1 ").replace("**", "*"))
    except RingError as error:
        assert name in str(error)
    else:
        assert ring.parse(ring.format(element)) == element


def test_python_values():
    assert to_element(ring_named("Q"), Fraction(1, 2)) == Fraction(1, 2)
    assert (
        str(to_element(ring_named("M2(Q)"), [[1, Fraction(1, 2)], [0, "3"]])) == "[[1,1/2],[0,3]]"
    )
    for wrong in (0.5, None, ring_named("Z/5").from_integer(1)):
        with pytest.raises(RingError):
            to_element(ring_named("Z/7"), wrong)


def test_rationals_need_no_gmpy2(monkeypatch):
    monkeypatch.setitem(sys.modules, "gmpy2", None)
    half = Rationals().parse("2/4")
    assert (type(half), half) == (Fraction, Fraction(1, 2))


def test_json_values():
    cases = [("Z/7", "9"), ("Q", "-4/2"), ("Q", "1/2"), ("Z[x]", "x-x"), ("M1(Z)", "2")]
    values = [json_value(ring_named(name), ring_named(name).parse(text)) for name, text in cases]
    assert values == [2, -2, "1/2", 0, "[[2]]"]


@dataclass(frozen=True)
class Subset:
    """Of three things, as bits. It never equals an int."""

    bits: int

    def __add__(self, other):
        return Subset(self.bits ^ other.bits)

    __sub__ = __add__

    def __mul__(self, other):
        return Subset(self.bits & other.bits)


class Subsets:
    name = "Subsets"

    def from_integer(self, n):
        return Subset(7 * (n % 2))

    def parse(self, text):
        return Subset(int(text.removeprefix("b"), 2))

    def format(self, element):
        return f"b{element.bits:03b}"


def test_a_ring_of_the_users_own():
    ring = Subsets()
    text = (
        ".input s dl.0\n.output dl.0\ndl.1 := b110\nMultBy(dl.0,dl.1)\ndl.2 =0_goto 4\ngoto 3\nhalt"
    )
    program = load(text, ring=ring)
    assert load(str(program), ring=ring) == program
    assert run(program, ["b011"], max_steps=9).results == [Subset(0b010)]
