"""What a rule may ask about the moment before an instruction."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from scmvm.machines.effects import SIGNS, Branch, Cell, Effect, Halt, Jump, Return, named_cells
from scmvm.numerals import abbreviate_integer
from scmvm.program import Program
from scmvm.state import status_at


class DeclaredCall(NamedTuple):
    """A call on SCM or SCM(R), which only the file's `.call` directive tells from a jump."""

    extent: range  # the callee's positions
    resume: int


class Situation(ABC):
    """It stands for one step of a run, or for all the paths that come to a position."""

    def __init__(self, program: Program, position: int, effect: Effect) -> None:
        self.program = program
        self.position = position
        self.status = status_at(program, position)  # how a run ends here, if it does
        self.effect = Halt() if self.status else effect
        self.named_cells = named_cells(self.effect)

    @abstractmethod
    def is_unset(self, cell: Cell) -> bool:
        """Whether nothing has set the cell, on some path. Each cell is blamed only once."""

    @abstractmethod
    def sign_of(self, cell: Cell) -> int | None:
        """-1, 0 or 1, if the paths agree on it. In a ring, 1 stands for any element but 0."""

    @abstractmethod
    def name_of(self, cell: Cell) -> str:
        """The cell as a message calls it."""

    @abstractmethod
    def has_lost_return(self) -> bool:
        """At a `return`: whether it finds something other than what its call saved."""

    @abstractmethod
    def has_left_frame(self) -> bool:
        """At a `return`: whether its base points away from the frame that the call made."""

    @abstractmethod
    def resumes(self) -> list[int]:
        """At a `return`: where it goes, if it has not lost its way."""

    def declared_call(self) -> DeclaredCall | None:
        """The call that this instruction runs in and may end."""
        return None

    def next_positions(self) -> list[int]:
        match self.effect:
            case Halt():
                return []
            case Jump(target):
                return [target]
            case Branch(cell, relation, target):
                sign = self.sign_of(cell)
                if sign is None:
                    return [target, self.position + 1]
                return [target if sign in SIGNS[relation] else self.position + 1]
            case Return():
                return self.resumes()
        return [self.position + 1]


def cell_name(number: int) -> str:
    return f"dl.{abbreviate_integer(number)}"


def slot_name(slot: int) -> str:
    return f"slot {abbreviate_integer(slot)} of the frame"


def sign(number: int) -> int:
    if number == 0:
        return 0
    return 1 if number > 0 else -1
