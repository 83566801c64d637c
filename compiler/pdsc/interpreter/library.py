"""The values of the functions that only clauses have. Outside its domain, each is 0."""

import math
from collections import Counter
from collections.abc import Callable, Sequence


def factorial(n: int) -> int:
    return math.factorial(n) if n >= 0 else 0


def fib(n: int) -> int:
    """By doubling: from fib(k) and fib(k + 1) follow fib(2k) and fib(2k + 1)."""
    now, following = 0, 1
    for digit in bin(max(n, 0))[2:]:
        now, following = now * (2 * following - now), now * now + following * following
        if digit == "1":
            now, following = following, now + following
    return now


def fusc(n: int) -> int:
    """Likewise from fusc(k) and fusc(k + 1)."""
    now, following = 0, 1
    for digit in bin(max(n, 0))[2:]:
        if digit == "1":
            now += following
        else:
            following += now
    return now


def power(x: int, n: int) -> int:
    return int(x**n) if n >= 0 else 0


FUNCTIONS: dict[str, Callable[..., int]] = {
    "gcd": math.gcd,
    "factorial": factorial,
    "fib": fib,
    "fusc": fusc,
    "power": power,
}


def most_bits(name: str, args: Sequence[int]) -> int:
    """About how long the value can be, so that nobody starts on an enormous one."""
    n = max(args[-1], 0)
    if name == "factorial":
        return n * n.bit_length()
    if name == "fib":
        return n
    if name == "power" and abs(args[0]) > 1:
        return n * args[0].bit_length()
    return max(each.bit_length() for each in args)


def inside(array: list[int], low: int, high: int) -> list[int]:
    return array[min(max(low, 0), len(array)) : min(max(high, 0), len(array))]


def multiset(array: list[int], low: int, high: int) -> Counter[int]:
    elements = inside(array, low, high)
    counts = Counter(elements)
    counts[0] += max(high - low, 0) - len(elements)  # those outside the array
    return counts
