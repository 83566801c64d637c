"""The whole attempt on one program."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.diagnostics import error_at
from pdsc.frontend.effects import Effects
from pdsc.frontend.walking import walk
from pdsc.prove.discharge import (
    QUICK,
    THOROUGH,
    Attempt,
    counter_formulas,
    discharge,
    is_impossible,
)
from pdsc.prove.explanations import headline, reasons
from pdsc.prove.guesses import Measure, recursion_measures
from pdsc.prove.obligations import Generator, Obligation, Unit
from pdsc.prove.refutation import Failure, Search
from pdsc.symbolic.execution import TooLarge
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.terms import FALSE, TRUE, Term
from scmvm.errors import Diagnostic
from scmvm.machines.model import Value

_MOST_EXPLAINED = 5
_TOO_LARGE = (
    "with the procedures that it calls read through, this is too large to prove; "
    "give them contracts, so that each is read once"
)


class Open(NamedTuple):
    diagnostic: Diagnostic
    reasons: list[str]


class Proof:
    def __init__(self, module: tree.Module) -> None:
        self.module = module
        self.effects = Effects(module)
        self.functions = Functions(self.effects)
        self.obligations: list[Obligation] = []  # callees' first
        self.warnings: list[Diagnostic] = []
        self.failure: Failure | None = None
        self.endless: list[Value] | None = None
        self._units: dict[Unit, Generator] = {}
        self._too_large: dict[Obligation, None] = {}
        self._generate()

    @property
    def verdict(self) -> str:
        if self.failure:
            return "refuted"
        return "unproved" if self._open() else "proved"

    def _open(self) -> list[Obligation]:
        return [each for each in self.obligations if each.verdict != "proved"]

    def _generate(self) -> None:
        effects = self.effects
        reached = effects.uses.reached_from(["main"])
        pending = [self._plain_unit("main")]
        for name in effects.procedures:
            if name in reached and name in effects.functions and not effects.is_transparent(name):
                pending.append(self._plain_unit(name))
        for unit in pending:
            unit = self._plain_unit(unit.name) if unit.name in effects.functions else unit
            if unit not in self._units:
                pending += self._generate_unit(unit)
        rank = {name: n for n, names in enumerate(effects.uses.components) for name in names}
        self.obligations.sort(key=lambda each: rank[each.unit.name])
        for procedure in effects.procedures.values():
            clause = next((n for n in walk(procedure, True) if isinstance(n, tree.Clause)), None)
            if clause and procedure.name not in reached:
                self._warn(clause.at, f"nothing calls '{procedure.name}', so it is not proved")

    def _plain_unit(self, name: str) -> Unit:
        aliases = (None,) * len(self.effects.procedures[name].parameters)
        return Unit(name, aliases, is_definition=name not in self.effects.running)

    def _generate_unit(self, unit: Unit) -> list[Unit]:
        at = self.effects.procedures[unit.name].at
        try:
            self._units[unit] = generator = Generator(self.functions, unit)
            generator.generate()
        except (TooLarge, RecursionError) as error:
            at = error.at if isinstance(error, TooLarge) else at
            self.obligations.append(Obligation("size", at, "", unit, TRUE, [FALSE], [], []))
            self._too_large[self.obligations[-1]] = None
            return []
        self.obligations += generator.obligations
        return generator.callees

    def _warn(self, at: tree.Position, message: str) -> None:
        self.warnings.append(error_at(self.module, at, message)._replace(severity="warning"))

    def _usable(self, name: str) -> set[str]:
        """The functions that a proof about this procedure may rely on.

        They are those whose own proofs are complete, and cannot have relied on this one.
        """
        graph = self.effects.uses
        doubtful = graph.reaching({name, *(each.unit.name for each in self._open())})
        return self.effects.functions - doubtful

    def attempt(self, advance: Callable[[], object] = lambda: None) -> None:
        """`advance` is called once for each obligation, and again for each that is tried again."""
        self._discharge(QUICK, advance)
        self._warn_of_empty_contracts()
        if not self._open():
            return
        search = Search(self.functions)
        self.failure = search.by_testing()
        if not self.failure:
            self._discharge(THOROUGH, advance)
        if self._open() and not self.failure:
            in_main = [each for each in self._open() if each.unit.name == "main" and each.facts]
            self.failure = search.by_solving([(e, self._units[e.unit].inputs) for e in in_main])
        self.endless = search.endless
        if self.failure:
            self._blame(self.failure)

    def _discharge(self, attempts: tuple[Attempt, ...], advance: Callable[[], object]) -> None:
        for names in self.effects.uses.components:
            obligations = [each for each in self.obligations if each.unit.name in names]
            if not obligations:
                continue
            holds = partial(self._holds, self._usable(names[0]), attempts)
            discharge([each for each in obligations if each not in self._too_large], holds, advance)

    def _holds(
        self, usable: set[str], attempts: tuple[Attempt, ...], obligation: Obligation, goal: Term
    ) -> bool:
        return is_impossible(counter_formulas(obligation, goal), self.functions, usable, attempts)

    def _warn_of_empty_contracts(self) -> None:
        for unit, generator in self._units.items():
            conditions = tree.stated(generator.root.procedure.clauses, "requires")
            if conditions and all(alias is None for alias in unit.aliases):
                usable = self._usable(unit.name)
                if is_impossible(generator.precondition, self.functions, usable, QUICK):
                    at = next(
                        c.at for c in generator.root.procedure.clauses if c.kind == "requires"
                    )
                    self._warn(at, f"this can never hold, so nothing is shown about '{unit.name}'")

    def _blame(self, failure: Failure) -> None:
        """The open obligations at the broken place; else all there, as they leant on one."""
        place = failure.result.status, failure.result.at
        there = [each for each in self.obligations if (each.kind, each.at) == place]
        for obligation in [each for each in there if each.verdict != "proved"] or there:
            obligation.verdict = "refuted"

    def measures(self) -> dict[tree.Position, Measure]:
        """Those that served, stated or guessed, for each `while` and each recursive procedure."""
        found: dict[tree.Position, Measure] = {}
        for each in (each for each in self.obligations if each.kind == "decreases"):
            if each.measured == tree.NOWHERE:
                cycle = self.effects.calls.component_of[each.unit.name]
                members = [self.effects.procedures[name] for name in cycle]
                for chosen in recursion_measures(members)[each.chosen :][:1]:
                    found.update((member.at, chosen[member.name]) for member in members)
            elif each.guesses:
                found[each.measured] = each.guesses[each.chosen]
        for node in walk(self.module.procedures):
            if isinstance(node, tree.While) and (stated := tree.stated(node.clauses, "decreases")):
                found[node.at] = stated
        return found

    def explanations(self) -> list[Open]:
        """Of the first few open obligations."""
        distinct = {(each.at, each.occasion): each for each in reversed(self._open())}
        found = []
        for each in list(distinct.values())[::-1][:_MOST_EXPLAINED]:
            if each in self._too_large:
                found.append(Open(error_at(self.module, each.at, _TOO_LARGE), []))
                continue
            usable = self._usable(each.unit.name)
            called = self.effects.uses.reached_from([each.unit.name]) & self.effects.functions
            waiting = sorted({o.unit.name for o in self._open()} & called - {each.unit.name})
            lines = (
                [f"nothing is assumed of {', '.join(waiting)} until that is proved"]
                if waiting
                else []
            )
            lines = lines or reasons(each, self.functions, usable)
            found.append(Open(error_at(self.module, each.at, headline(each)), lines))
        return found
