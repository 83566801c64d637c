"""Names that Mizar can read, for variables and labels."""

import re
from collections.abc import Iterable, Sequence
from importlib.resources import files
from itertools import chain, count
from string import digits

from pdsc.mizar.prover.formulas import named
from pdsc.symbolic.terms import INTEGER, Term

_LONGEST_NAME = 24
_OWN_NAMES = ("P", "s", "C", "V", "M", "Z", "O", "W")  # which the proofs spell out


class Names:
    """Gives each name once. The source's own are kept, unless Mizar has them as symbols."""

    def __init__(self, more_symbols: Iterable[str] = ()) -> None:
        symbols = (files("pdsc.mizar") / "text" / "symbols.txt").read_text("ascii")
        self._taken = {*symbols.split(), *more_symbols, *_OWN_NAMES}
        self._bound: set[str] = set()
        self._numbers = count(1)

    def bound(self, wish: str, avoided: Sequence[str] = ()) -> str:
        """One that other quantifiers may use too."""
        stem = _plain(wish)
        names = chain([stem], (f"{stem}{number}" for number in count(1)))
        name = next(each for each in names if each not in self._taken and each not in avoided)
        self._bound.add(name)
        return name

    def lasting(self, wish: str, sort: str = INTEGER) -> Term:
        """One for the theorem's statement, as near to the wish as can be."""
        name = self.bound(wish)
        self._taken.add(name)
        return named(name, sort)

    def fresh(self, wish: str, sort: str = INTEGER) -> Term:
        """The wish, with a new number."""
        return named(self.label(_plain(wish).rstrip(digits)), sort)

    def label(self, stem: str = "A") -> str:
        names = (f"{stem}{number}" for number in self._numbers)
        name = next(each for each in names if each not in self._taken and each not in self._bound)
        self._taken.add(name)
        return name


def _plain(name: str) -> str:
    """Mizar's names have only ASCII letters and digits."""
    joined = re.sub(r"_+(\w)", lambda found: found[1].upper(), name)
    letters = re.sub(r"[^A-Za-z0-9]", "", joined)[:_LONGEST_NAME]
    return letters if letters[:1].isalpha() else f"x{letters}"
