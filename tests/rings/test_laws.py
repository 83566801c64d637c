import pickle
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scmvm.rings import edge_elements, element_bytes, product_bytes, random_element, ring_named

NAMES = [
    *("Z", "Z/2", "Z/6", "Q", "Z[i]", "Z[x]", "Z/2[x]", "Z/6[x]", "Q[i][x]", "Z[x][y]", "Z[x][i]"),
    *("M1(Q)", "M2(Z)", "M3(Z/6)", "M2(Z[x])", "M2(Z)[x]", "M2(Q)[i]", "M2(M2(Z/2))"),
]
seeds = st.integers(0, 2**32)


def draw(ring, seed, count):
    generator = random.Random(seed)
    pool = edge_elements(ring)
    return [
        generator.choice(pool) if generator.random() < 0.3 else random_element(ring, generator)
        for _ in range(count)
    ]


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=25)
@given(seeds, st.integers(), st.integers())
def test_ring_laws(name, seed, m, n):
    ring = ring_named(name)
    a, b, c = draw(ring, seed, 3)
    zero, one = ring.from_integer(0), ring.from_integer(1)
    assert zero != one
    assert (a + b) + c == a + (b + c)
    assert a + b == b + a
    assert a + zero == a == (a - b) + b
    assert (a * b) * c == a * (b * c)
    assert a * one == a == one * a
    assert a * (b + c) == a * b + a * c
    assert (a + b) * c == a * c + b * c
    assert ring.from_integer(m) * ring.from_integer(n) + one == ring.from_integer(m * n + 1)


@pytest.mark.parametrize("name", NAMES)
@settings(max_examples=25)
@given(seeds)
def test_what_is_printed_can_be_read(name, seed):
    ring = ring_named(name)
    a, b, c = draw(ring, seed, 3)
    for element in (a, a * b - c):
        assert ring.parse(ring.format(element)) == element
        assert pickle.loads(pickle.dumps((ring, element))) == (ring, element)


@pytest.mark.parametrize("name", ["Z", "Z/6", "Q"])
@settings(max_examples=10)
@given(st.lists(st.integers(-(2**70), 2**70), min_size=60, max_size=60))
def test_long_polynomials_multiply_as_term_by_term(name, numbers):
    ring = ring_named(f"{name}[x]")
    divisors = [k % 4 + 1 if name == "Q" else 1 for k in range(60)]
    terms = [ring.parse(f"{n}/{divisors[k]} x^{k % 30}") for k, n in enumerate(numbers)]
    p, q = sum(terms[:30]), sum(terms[30:])
    assert p * q == sum(p * term for term in terms[30:])


@pytest.mark.parametrize("name", ["Z[i]", "Z/6[y]", "M2(Z)", "M2(Q[y])[i]"])
@settings(max_examples=3)
@given(seeds)
def test_so_do_those_over_any_ring(name, seed):
    base, ring = ring_named(name), ring_named(f"{name}[x]")
    terms = [
        ring.parse(f"({base.format(c)})x^{k % 25}") for k, c in enumerate(draw(base, seed, 50))
    ]
    p, q = sum(terms[:25]), sum(terms[25:])
    assert p * q == sum(p * term for term in terms[25:])


def test_huge_entries_stay_exact():
    ring, n = ring_named("M2(Z[i])"), 7**30_000
    x = ring.parse("[[1,i],[0,1]]") * n
    assert ring.parse(ring.format(x * x)) == ring.parse("[[1,2i],[0,1]]") * (n * n)


@pytest.mark.parametrize(
    ("name", "text"), [("Q", "3/2"), ("Z[i]", "2+i"), ("Z/7[x]", "x+1"), ("M2(Z)", "[[1,1],[1,0]]")]
)
def test_sizes_follow_repeated_squaring(name, text):
    ring = ring_named(name)
    x = first = ring.parse(text)
    for _ in range(13):
        assert element_bytes(ring, x * x) <= product_bytes(ring, x, x)
        x = x * x
    assert element_bytes(ring, x) > element_bytes(ring, first) + 2000
