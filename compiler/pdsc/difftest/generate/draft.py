"""A program being written: its lines so far, what is in scope, and its own probabilities."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple, TypeVar

T = TypeVar("T")

# Each dialect is the part of the language that a target takes, and includes the one before.
RING, INTEGERS, FULL = range(3)


class Variable(NamedTuple):
    """Only a "free" scalar is ever assigned by chance, which is why loops and recursion end."""

    name: str
    kind: str  # "free", "fixed", "small" (fixed, and fit for a number of repeats) or "array"
    length: int = 0  # an array's, where that is a known constant


class Signature(NamedTuple):
    name: str
    parameters: list[Variable]  # also of kind "first", "last" or "length", for the first array
    result_count: int


class Shape(NamedTuple):
    write: Callable[[Draft], object]
    weight: float
    dialect: int
    nests: bool


class Catalogue(list[Shape]):
    def shape(
        self, weight: float, dialect: int = RING, nests: bool = False
    ) -> Callable[[Callable[[Draft], T]], Callable[[Draft], T]]:
        """Adds a function that writes some code. `weight` is how often, beside the others."""

        def register(write: Callable[[Draft], T]) -> Callable[[Draft], T]:
            self.append(Shape(write, weight, dialect, nests))
            return write

        return register


@dataclass
class Block:
    variables: dict[str, Variable] = field(default_factory=dict)
    # Written again later, so that the optimiser finds repeats, and changes between them.
    expressions: list[str] = field(default_factory=list)
    comparisons: list[tuple[str, str]] = field(default_factory=list)
    indices: list[tuple[str, str]] = field(default_factory=list)  # array and index


class Draft:
    def __init__(self, random: Random, dialect: int, statements: list[Shape]) -> None:
        self.random = random
        self.dialect = dialect
        self.lines: list[str] = []
        self.blocks = [Block()]
        self.procedures: list[Signature] = []  # those that may be called from here
        self.called: set[str] = set()
        self.loops: list[bool] = []  # whether each may hold a `continue`
        self.result_count = 0
        self.fuel = 0  # how many more statements this procedure should get
        self.names_made = 0
        self.odds: dict[str, float] = {}
        self.slip_rate = self.pick(0, 0.05, 0.1, 0.25)
        self.shapes = self.reweighted(statements)

    def reweighted(self, shapes: list[Shape]) -> list[Shape]:
        """Leaving shapes out, and favouring others, reaches programs that a fair mix never does."""
        return [
            shape._replace(weight=shape.weight * self.pick(0.01, 0.01, 0.5, 1, 1, 4))
            for shape in shapes
            if shape.dialect <= self.dialect
        ]

    def write_one_of(self, shapes: list[Shape]) -> None:
        self.random.choices(shapes, [shape.weight for shape in shapes])[0].write(self)

    def pick(self, *choices: T) -> T:
        """A choice that is given twice is twice as likely."""
        return choices[int(self.random.random() * len(choices))]

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def often(self, feature: str, usual: float) -> bool:
        """A chance whose probability is drawn once a program, around `usual`."""
        if feature not in self.odds:
            self.odds[feature] = min(usual * self.pick(0, 0.5, 1, 1, 2.5), 0.9)
        return self.chance(self.odds[feature])

    def near(self, right: str, *slips: str) -> str:
        """Mostly `right`, and otherwise a near miss, which a proof about `right` must not cover."""
        return self.pick(*slips) if self.chance(self.slip_rate) else right

    def slips(self) -> bool:
        """Whether to write a near miss, where that is more than another word."""
        return self.near("right", "slip") == "slip"

    def fresh(self, stem: str) -> str:
        self.names_made += 1
        return f"{stem}{self.names_made}"

    def add(self, name: str, kind: str, length: int = 0) -> str:
        self.blocks[-1].variables[name] = Variable(name, kind, length)
        return name

    def declare(self, stem: str, value: str, kind: str = "fixed") -> str:
        name = self.fresh(stem)
        self.emit(f"var {name} = {value};")
        return self.add(name, kind)

    def visible(self, *kinds: str) -> list[Variable]:
        """Outermost first."""
        by_name = {name: each for block in self.blocks for name, each in block.variables.items()}
        return [each for each in by_name.values() if each.kind in kinds]

    def recent(self, items: list[T]) -> T:
        """Any of `items`, but more likely a late one."""
        return items[int(self.random.random() ** 0.6 * len(items))]

    def emit(self, *lines: str) -> None:
        indent = "  " * (len(self.blocks) - 1)
        self.lines += (indent + line for line in lines)

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        if header.startswith("else"):
            self.lines[-1] += f" {header} {{"
        else:
            self.emit(f"{header} {{")
        self.blocks.append(Block())
        yield
        self.blocks.pop()
        self.emit("}")

    @contextmanager
    def loop(self, header: str, may_continue: bool = False) -> Iterator[None]:
        self.loops.append(may_continue)
        with self.block(header):
            yield
        self.loops.pop()

    def statement(self) -> None:
        self.fuel -= 1
        may_nest = (
            self.fuel >= len(self.blocks) - 2 and len(self.blocks) < 5 and len(self.loops) < 2
        )
        shapes = self.shapes if may_nest else [each for each in self.shapes if not each.nests]
        lines_before = len(self.lines)
        while len(self.lines) == lines_before:  # a shape writes nothing where it does not fit
            self.write_one_of(shapes)

    def statements(self, most: int) -> None:
        for _ in range(self.random.randint(0, most)):
            if self.fuel > 0:
                self.statement()
