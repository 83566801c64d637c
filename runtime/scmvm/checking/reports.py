"""What the checker finds."""

from collections.abc import Sequence
from typing import NamedTuple

from scmvm.machines.model import Value


class Problem(NamedTuple):
    position: int
    kind: str  # a key of rules.RULES
    message: str
    args: Sequence[Value] | None = None  # of the run that showed it, if one did


class Report(NamedTuple):
    problems: list[Problem]
    doubts: list[int]  # the positions at which it could not tell

    @property
    def is_complete(self) -> bool:
        """Whether the code surely has no problem but those listed."""
        return not self.doubts
