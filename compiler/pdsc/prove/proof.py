"""The whole attempt on one program, from its written clauses."""

from collections.abc import Callable
from functools import cached_property, partial
from itertools import chain
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.diagnostics import error_at
from pdsc.frontend.effects import Effects
from pdsc.frontend.walking import clauses_in, walk
from pdsc.interpreter import Interpreter
from pdsc.prove.discharge import QUICK, THOROUGH, Attempt, discharge, settle
from pdsc.prove.explanations import Explainer, headline
from pdsc.prove.failures import Failure
from pdsc.prove.guesses import Measure, recursion_measures
from pdsc.prove.obligations import Obligation
from pdsc.prove.refutation import Question, Search
from pdsc.prove.units import Units
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.solver import Status
from scmvm.errors import Diagnostic

Advance = Callable[[], object]  # called for each obligation, and again for each that is tried again
_MOST_EXPLAINED = 5
_MOST_MODELS = 4


class Open(NamedTuple):
    diagnostic: Diagnostic
    reasons: list[str]


class Proof:
    def __init__(self, module: tree.Module) -> None:
        self.module = module
        self.effects = Effects(module)
        self.functions = Functions(self.effects)
        self.units = Units(self.functions)
        self.obligations = self.units.obligations  # callees' first
        self.warnings: list[Diagnostic] = []
        self.failure: Failure | None = None
        self.is_empty = False  # no input meets main's `requires`
        self.ends = not tree.may_not_end(clauses_in(module.procedures))
        self._is_refuting_unfinished = False

    @property
    def verdict(self) -> str:
        if self.failure:
            return "refuted"
        return "unproved" if self.open() else "proved"

    def open(self) -> list[Obligation]:
        return [each for each in self.obligations if each.verdict != "proved"]

    @cached_property
    def interpreter(self) -> Interpreter:
        return Interpreter(self.module)

    def usable(self, name: str) -> set[str]:
        """The functions that a proof about this procedure may rely on.

        They are those whose own proofs are complete, and cannot have relied on this one.
        """
        doubtful = self.effects.uses.reaching({name, *(each.unit.name for each in self.open())})
        return self.effects.functions - doubtful

    def attempt(self, advance: Advance = lambda: None, is_brief: bool = False) -> None:
        """The cheap steps first, each only while the verdict is open.

        A brief attempt leaves the hardest search for a failing input to `finish_refuting`.
        """
        self.discharge(QUICK, advance)
        self.warn_of_empty_contracts()
        self.refute_by_testing()
        self._mark_hopeless()
        self.discharge(THOROUGH, advance)
        self.refute_by_solving(is_brief)

    def finish_refuting(self) -> None:
        if self._is_refuting_unfinished:
            self.refute_by_solving()

    def _mark_hopeless(self) -> None:
        """Past a loop with no invariant there is often a real state that breaks an obligation."""
        if self.verdict != "unproved":
            return
        for each in self.open():
            if each.is_past_a_bare_loop and not each.guesses and not each.obstacle:
                each.is_hopeless = self._explainer(each).has_small_counter_state()

    def discharge(self, attempts: tuple[Attempt, ...], advance: Advance = lambda: None) -> None:
        if self.verdict != "unproved":
            return
        for names in self.effects.uses.components:
            obligations = [each for each in self.obligations if each.unit.name in names]
            if obligations:
                usable = self.usable(names[0])
                ask = partial(settle, functions=self.functions, usable=usable, attempts=attempts)
                discharge(obligations, ask, advance)

    def warn_of_empty_contracts(self) -> None:
        warned: set[str] = set()
        for unit, generator in self.units.generators.items():
            clauses = [c for c in generator.root.procedure.clauses if c.kind == "requires"]
            if not clauses or unit.name in warned or any(a is not None for a in unit.aliases):
                continue
            answer = settle(generator.precondition, self.functions, self.usable(unit.name), QUICK)
            if answer.status is Status.UNSATISFIABLE:
                warned.add(unit.name)
                message = f"this can never hold, so nothing is shown about '{unit.name}'"
                warning = error_at(self.module, clauses[0].at, message)
                self.warnings.append(warning._replace(severity="warning"))
        self.is_empty = "main" in warned

    def _searches(self, is_brief: bool = False) -> list[Search]:
        """From each root that leans on an open obligation, and from each lemma that has one."""
        if self.verdict != "unproved":
            return []
        names = {each.unit.name for each in self.open()}
        doubtful = self.effects.uses.reaching(names)
        entries = [root for root in self.effects.roots if root in doubtful]
        entries += sorted(names & self.effects.lemmas - self.effects.executed)
        return [
            Search(self.functions, self.interpreter, name, is_brief)
            for name in dict.fromkeys(entries)
        ]

    def refute_by_testing(self) -> None:
        for search in self._searches():
            if failure := search.by_testing():
                self._blame(failure)
                return

    def refute_by_solving(self, is_brief: bool = False) -> None:
        self._is_refuting_unfinished = False
        for search in self._searches(is_brief):
            questions = [
                Question(each.counter_formulas(), self.units.generators[each.unit].inputs)
                for each in self.open()
                if each.unit.name == search.procedure and not each.obstacle
            ]
            if failure := search.by_solving(chain(questions[:_MOST_MODELS], search.short_runs())):
                self._blame(failure)
                return
            if search.is_cut_short:
                self._is_refuting_unfinished = True

    def _blame(self, failure: Failure) -> None:
        """The open obligations at the broken place; else all there, as they leant on one."""
        self.failure = failure
        result = failure.result
        if result.endless_loop:
            there = [each for each in self.obligations if each.measured == result.endless_loop.at]
        else:
            there = [o for o in self.obligations if (o.kind, o.at) == (result.status, result.at)]
        for obligation in [each for each in there if each.verdict != "proved"] or there:
            obligation.verdict = "refuted"

    def measures(self) -> dict[tree.Position, Measure]:
        """Those that served, stated or guessed, for each `while` and each recursive procedure."""
        found: dict[tree.Position, Measure] = {}
        for each in self.obligations:
            if each.kind != "decreases":
                continue
            if each.measured == tree.NOWHERE:
                cycle = self.effects.calls.component_of[each.unit.name]
                members = [self.effects.procedures[name] for name in cycle]
                if guesses := recursion_measures(members):
                    found.update((one.at, guesses[each.chosen][one.name]) for one in members)
            elif each.guesses:
                found[each.measured] = each.guesses[each.chosen]
        for node in walk(self.module.procedures):
            if isinstance(node, tree.While) and (stated := tree.stated(node.clauses, "decreases")):
                found[node.at] = stated
        return found

    def explanations(self, most: int = _MOST_EXPLAINED) -> list[Open]:
        """Of the first few open obligations."""
        distinct: dict[tuple[tree.Position, str], Obligation] = {}
        for each in self.open():
            distinct.setdefault((each.at, each.occasion), each)
        return [
            Open(error_at(self.module, each.at, headline(each)), self._reasons(each))
            for each in list(distinct.values())[:most]
        ]

    def _reasons(self, obligation: Obligation) -> list[str]:
        if obligation.obstacle:
            return []
        name = obligation.unit.name
        called = self.effects.uses.reached_from([name]) & self.effects.functions
        waiting = sorted({each.unit.name for each in self.open()} & called - {name})
        if waiting:
            return [f"nothing is assumed of {', '.join(waiting)} until that is proved"]
        return self._explainer(obligation).reasons()

    def _explainer(self, obligation: Obligation) -> Explainer:
        usable = self.usable(obligation.unit.name)
        return Explainer(obligation, self.functions, usable, self.interpreter)
