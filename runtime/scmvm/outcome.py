"""How a run ended."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from scmvm.machines.model import Value


class Outcome(NamedTuple):
    """`results` and `arrays` are empty unless the status is "ok"; `cells` are the shown ones."""

    status: str  # "ok", "assert", "bounds", "step-limit", "memory-limit" or "outside"
    machine: str  # "SCM", "SCMPDS", or "SCM(R)" with the ring's name for R
    steps: int
    ic: int
    results: list[Value]
    arrays: dict[str, list[Value]]
    cells: dict[int, Value]
    message: str  # the text of the trap's directive
    engine: str  # the one that ended the run: "reference" or "native"
    memory: Mapping[int, Value]  # the cells that were set; indexing reads any cell
    printed: Sequence[str] = ()  # the lines, unless they went to an `output` function

    @property
    def cells_used(self) -> int:
        return len(self.memory)
