"""How hard a search may try. Each bound is a count, so an article never depends on the clock."""

from typing import NamedTuple


class Effort(NamedTuple):
    rounds: int  # of adding facts or splitting
    unfoldings: int  # of functions; and generations of instances
    guesses: int  # splits on the value of a factor, on one branch
    work: int  # of the simplex method, which does about half a million in a second
    has_rare_laws: bool = False  # those of remainders and cubes, which lead other searches astray
    is_focused: bool = False  # on the atoms that relevance.py finds; only for general facts
    has_members: bool = False  # it follows elements through permutations, by members.py


# Each is tried in turn, from nothing.
QUICK = (Effort(rounds=40, unfoldings=0, guesses=0, work=1_000_000),)
MODERATE = (
    Effort(rounds=60, unfoldings=0, guesses=1, work=1_000_000),
    Effort(rounds=600, unfoldings=3, guesses=1, work=1_000_000, is_focused=True),
    Effort(rounds=600, unfoldings=1, guesses=1, work=1_000_000, is_focused=True, has_members=True),
    Effort(rounds=1500, unfoldings=1, guesses=3, work=1_000_000),
)
THOROUGH = (
    *MODERATE,
    Effort(rounds=1500, unfoldings=3, guesses=1, work=2_000_000, is_focused=True, has_members=True),
    Effort(rounds=1500, unfoldings=1, guesses=3, work=5_000_000, has_rare_laws=True),
    Effort(rounds=3000, unfoldings=2, guesses=5, work=9_000_000, has_members=True),
    Effort(rounds=3000, unfoldings=4, guesses=6, work=2_000_000),
)
