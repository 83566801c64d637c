"""One thing to be shown, with all that is known where it stands."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Values
from pdsc.symbolic.solver import Answer
from pdsc.symbolic.terms import Term


class Unit(NamedTuple):
    """A procedure, and for each parameter the earlier one or the global that is the same array."""

    name: str
    aliases: tuple[int | tree.Symbol | None, ...]
    is_definition: bool = False  # it is proved as clauses call it, so it cannot trap
    is_outside_main: bool = False  # so a global may have been changed by what main never calls


class Event(NamedTuple):
    """A place that a path may pass, for explaining an obligation that is open."""

    path: Term
    node: tree.Node
    what: str
    values: Values | None = None  # where a proof starts afresh: an entry, a loop's head or a return


@dataclass(eq=False)
class Obligation:
    kind: str  # requires, ensures, invariant, decreases, claim, assert, bounds; definition or size
    at: tree.Position
    occasion: str  # such as "when the loop is entered"
    unit: Unit
    path: Term = terms.TRUE
    # One, but for a guessed measure one for each guess.
    goals: list[Term] = field(default_factory=lambda: [terms.FALSE])
    facts: list[Term] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    lengths: Mapping[Term, Term] = field(default_factory=dict)  # of the arrays that are variables
    obstacle: str = ""  # why no solver is asked
    group: Hashable = None  # those of one group must all meet the same guess
    guesses: list[list[tree.Expression]] = field(default_factory=list)
    measured: tree.Position = tree.NOWHERE  # the loop, if it is a loop's measure that must fall
    verdict: str = "unproved"
    chosen: int = 0  # the guess that served
    answer: Answer | None = None  # the solver's last
    is_hopeless: bool = False  # its facts allow a state that breaks it

    @property
    def is_past_a_bare_loop(self) -> bool:
        loops = [e.node for e in self.events if isinstance(e.node, tree.While | tree.For)]
        return any(not tree.stated(loop.clauses, "invariant") for loop in loops)

    def counter_formulas(self, guess: int = 0) -> list[Term]:
        """It holds if these have no solution."""
        return [*self.facts, self.path, terms.negation(self.goals[guess])]
