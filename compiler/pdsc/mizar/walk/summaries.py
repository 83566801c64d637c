"""What the loops and recursions of the machine code do to its cells.

No analysis tells us. We suppose that nothing changes, walk the code, see what did, and walk it
again until nothing new is seen. No supposition can give a wrong theorem, as Mizar checks each.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from pdsc.mizar.prover.notation import term_text
from pdsc.symbolic.terms import ONE, Term

# A stride is what one round adds to a cell. An array has no stride, and is kept or written.
KEPT, WRITTEN = 0, 1
VARIES = None


class Key(NamedTuple):
    """A cell or an array at one cut, by a name that is the same in every walk."""

    cut: int  # the position of a loop's head, or of a recursion's entry
    address: str
    is_array: bool


def key_of(cut: int, address: Term, is_array: bool = False) -> Key:
    without_numbers = re.sub(r"(?<=[A-Za-z])\d+", "", term_text(address))  # frame17 is frame
    return Key(cut, without_numbers, is_array)


@dataclass
class CodeSummary:
    strides: dict[Key, int | None] = field(default_factory=dict)
    used: set[Key] | None = None  # of what assertions list, what any proof goes on to need
    round_costs: dict[int, int] = field(default_factory=dict)  # each loop's longest, in steps
    # The longest run, as multiples of terms that are not negative; None if no bound is known.
    life_span: dict[Term, int] | None = field(default_factory=lambda: {ONE: 0})

    def stride(self, key: Key) -> int | None:
        return self.strides.get(key, KEPT)

    def is_listed(self, key: Key) -> bool:
        return self.used is None or key in self.used
