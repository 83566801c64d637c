"""What the loops and recursions of the machine code do to its cells.

No analysis tells us. We suppose that nothing changes, walk the code, see what did, and walk it
again until nothing new is seen. No supposition can give a wrong theorem, as Mizar checks each.
"""

import re
from dataclasses import dataclass, field

from pdsc.mizar.prover.notation import term_text
from pdsc.symbolic.terms import ONE, Term

Key = tuple[int, str]  # the position of a cut, and what a cell or an array is called there


def key_of(cut: int, address: Term, is_array: bool = False) -> Key:
    """It leaves out the numbers of names, which differ from one walk to the next."""
    return cut, re.sub(r"(?<=[A-Za-z])\d+", "", term_text(address)) + "[]" * is_array


@dataclass
class CodeSummary:
    # What a round adds to a cell, or None if it varies. An array has 1 if it is written.
    strides: dict[Key, int | None] = field(default_factory=dict)
    used: set[Key] | None = None  # of what assertions list, what any proof goes on to need
    round_costs: dict[int, int] = field(default_factory=dict)
    # The longest run, as multiples of terms that are not negative; None if no bound is known.
    life_span: dict[Term, int] | None = field(default_factory=lambda: {ONE: 0})

    def stride(self, key: Key) -> int | None:
        return self.strides.get(key, 0)

    def is_listed(self, key: Key) -> bool:
        return self.used is None or key in self.used
