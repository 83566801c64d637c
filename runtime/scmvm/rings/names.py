"""Rings by name: Z, Q, Z/n, and any stack of R[i], R[x] and Mn(R) on them."""

import copyreg
import re
from functools import lru_cache

from scmvm.numerals import parse_integer
from scmvm.rings.base import Extension, NamedRing
from scmvm.rings.matrices import Matrices
from scmvm.rings.numbers import Integers, Rationals, Residues
from scmvm.rings.polynomials import Gaussians, Polynomials
from scmvm.rings.protocol import RingError
from scmvm.text import normalise, quote

MAX_NAME_LENGTH = 20_000
MAX_EXTENSIONS = 6
MAX_MATRIX_ORDER = 64  # for matrices of matrices, the product of the orders

_VALID_NAMES = "rings are named like Z, Z/7, Q, Z[i], Z[x], Z/2[x] or M2(Z)"
_OTHER_SPELLINGS = (
    (r"(?i)(?:Z_?|Z/\(|Z ?mod\(?|GF\(?|F_?)([0-9]{1,30})\)?", r"Z/\1"),
    (r"(?i)(?:M|Mat)_?([0-9]{1,2})", r"M\1(Z)"),
    (r"(?i)ZZ|int|integers?", "Z"),
    (r"(?i)QQ|rationals?", "Q"),
)


@lru_cache(maxsize=64)
def parse_ring(name: str) -> NamedRing:
    try:
        if len(name) > MAX_NAME_LENGTH:
            raise RingError(f"a name has at most {MAX_NAME_LENGTH:,} characters")
        if len(re.findall(r"[(\[,]", name)) > MAX_EXTENSIONS:
            raise RingError(f"at most {MAX_EXTENSIONS} constructions can be stacked")
        # Spaces go, except between two digits, where they would hide a mistake.
        compact = re.sub(r"(?<![0-9\s])\s+|\s+(?![0-9\s])", "", normalise(name).strip())
        compact = compact.replace("ℤ", "Z").replace("ℚ", "Q")
        return _build(compact)
    except RingError as error:
        raise RingError(f"{quote(name)} is not a ring: {error}; {_VALID_NAMES}") from None


def _build(name: str) -> NamedRing:
    if name in ("Z", "Q"):
        return Integers() if name == "Z" else Rationals()
    if match := re.fullmatch(r"Z/([0-9]+)Z?", name):
        modulus = parse_integer(match[1])
        if modulus < 2:
            raise RingError("the n of Z/n must be at least 2")
        return Residues(modulus)
    if match := re.fullmatch(r"(.+)\[([^\[\]]*)\]", name):
        ring = _build(match[1])
        for letter in match[2].split(","):
            ring = _adjoin(ring, letter)
        return ring
    if match := re.fullmatch(r"M_?([0-9]+)\((.+)\)", name):
        return _matrices(parse_integer(match[1]), _build(match[2]))
    if match := re.fullmatch(r"\((.+)\)", name):
        return _build(match[1])
    raise RingError(_why_unknown(name))


def _adjoin(ring: NamedRing, letter: str) -> NamedRing:
    if len(letter) != 1 or not letter.isalpha():
        raise RingError("a variable is one letter")
    if ring.variable(letter) is not None:
        raise RingError(f"{ring.name} already has {quote(letter)}")
    return Gaussians(ring) if letter == "i" else Polynomials(ring, letter)


def _matrices(order: int, base: NamedRing) -> NamedRing:
    rows, layer = order, base
    while isinstance(layer, Extension):
        if isinstance(layer, Matrices):
            rows *= layer.order
        layer = layer.base
    if not 1 <= rows <= MAX_MATRIX_ORDER:
        raise RingError(f"a matrix has from 1 to {MAX_MATRIX_ORDER} rows in all")
    return Matrices(order, base)


def _why_unknown(name: str) -> str:
    for pattern, spelling in _OTHER_SPELLINGS:
        if match := re.fullmatch(pattern, name):
            return f"write {match.expand(spelling)}"
    if name[:1] in ("z", "q", "m"):
        return "Z, Q and M are capitals"
    return "the name is unknown"


# A ring is pickled as its name.
_KINDS: list[type[NamedRing]] = [Integers, Residues, Rationals, Gaussians, Polynomials, Matrices]
for _kind in _KINDS:
    copyreg.pickle(_kind, lambda ring: (parse_ring, (ring.name,)))
