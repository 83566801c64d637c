"""The whole search: observe, guess, select, and hand the clauses to the prover."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import closing, suppress
from importlib.util import find_spec
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.diagnostics import CompileError
from pdsc.frontend.printer import format_expression
from pdsc.infer.annotating import Found, with_clauses
from pdsc.infer.asking import Asker
from pdsc.infer.budget import Budget, Spent
from pdsc.infer.goals import Guess, GuessingGenerator, Point
from pdsc.infer.guessing import measures
from pdsc.infer.guessing.evidence import Evidence, RememberingInterpreter
from pdsc.infer.guessing.phrases import Phrases
from pdsc.infer.runs import observe
from pdsc.infer.selection import Guesses, Selection, Task
from pdsc.infer.sites import Site, sites_of
from pdsc.infer.stages import Guesser, stages
from pdsc.infer.wording import Unsayable, Wording
from pdsc.prove.discharge import QUICK, THOROUGH
from pdsc.prove.guesses import Measure
from pdsc.prove.obligations import Obligation, Unit
from pdsc.prove.proof import Proof
from pdsc.prove.units import Units
from pdsc.symbolic import terms
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.terms import Term

_MOST_SITES = 24
_COST_OF_A_THOROUGH_ATTEMPT = 2_000_000  # on one obligation
_MOST_GUESSES = 600  # of one kind at one site
_OPS_BEYOND_NUMBERS = ("select", "apply", "library", "forall", "exists")
_KINDS = ("returns", "requires", "ensures", "invariant", "decreases")


class Inference(NamedTuple):
    proof: Proof  # of the program with the clauses that were found
    found: list[Found]
    obstacle: str = ""  # why nothing was looked for


def infer(written: Proof, report: Callable[[float], object] = lambda _: None) -> Inference:
    """After a brief attempt on the written clauses. `report` is told the share of work done."""
    best = _best(written, report)
    if best.proof.verdict == "unproved":
        written.finish_refuting()
    return Inference(written, []) if written.failure else best


def _best(written: Proof, report: Callable[[float], object]) -> Inference:
    best = Inference(written, [])
    if written.verdict != "unproved" or any(each.obstacle for each in written.obligations):
        return best
    if find_spec("flint") is None:
        return best._replace(obstacle="python-flint is not installed")
    budget = Budget(report)
    with closing(Asker(written.functions, budget)) as asker, suppress(Spent, RecursionError):
        for found in _Search(written, asker, budget).findings():
            attempt = _proved_with(written, found, budget)
            if attempt and len(attempt.open()) < len(best.proof.open()):
                best = Inference(attempt, found)
            if best.proof.verdict == "proved":
                break
    return best


def _proved_with(written: Proof, found: list[Found], budget: Budget) -> Proof | None:
    """The only step that is trusted. None unless the found clauses themselves are proved."""
    if not found:
        return None
    try:
        proof = Proof(with_clauses(written.module, found))
    except CompileError:
        return None
    proof.discharge(QUICK)
    with suppress(Spent):
        budget.spend(_COST_OF_A_THOROUGH_ATTEMPT * len(proof.open()))
        proof.discharge(THOROUGH)
    proof.warnings, proof.is_empty = written.warnings, written.is_empty
    places = {each.at for each in found}
    if any(each.at in places and not each.guesses for each in proof.open()):
        return None
    return proof


class _Search:
    def __init__(self, written: Proof, asker: Asker, budget: Budget) -> None:
        self.written = written
        self.effects = written.effects
        self.asker = asker
        self.budget = budget
        sites = sites_of(self.effects)[:_MOST_SITES]
        records = observe(self.effects, written.interpreter, sites) if sites else {}
        interpreter = RememberingInterpreter(written.module)
        self.evidence = {
            site: Evidence(site, record, Phrases(site, written.functions), interpreter, budget)
            for site, record in records.items()
        }
        self.measures = self._more_measures()
        self._guessed: dict[tuple[Site, Guesser], list[Term]] = {}

    def findings(self) -> Iterator[list[Found]]:
        """Sets of clauses that seem to prove everything; and last, one that proves what it can."""
        if not self.evidence and not self.measures:
            return
        plan = self._stages()
        with suppress(Spent):
            yield from self._whole_findings(plan)
        self.budget.release_the_rest()
        selection = self._selection(self._guesses_of(plan[0]))
        yield self._found(selection, selection.select(is_all_or_nothing=False))

    def _whole_findings(self, plan: list[list[Guesser]]) -> Iterator[list[Found]]:
        tried: list[dict[Site, list[Term]]] = []
        for stage in plan:
            guesses = self._guesses_of(stage)
            if guesses in tried:
                continue
            tried.append(guesses)
            selection = self._selection(guesses)
            if selection.may_reach_all():
                needed = selection.select(is_all_or_nothing=True)
                if not any(task.is_lost for task in selection.tasks):
                    yield self._found(selection, needed)

    def _guesses_of(self, stage: list[Guesser]) -> dict[Site, list[Term]]:
        return {site: self._guesses(site, stage) for site in self.evidence}

    def _stages(self) -> list[list[Guesser]]:
        obligations = self.written.obligations
        goals = [goal for each in self.written.open() for goal in (each.path, *each.goals)]
        formulas = [formula for each in obligations for formula in each.counter_formulas()]
        is_nonlinear = any(map(terms.is_nonlinear, terms.subterms(formulas)))
        ops = {term.op for term in terms.subterms(goals)}
        return stages(is_nonlinear, not ops.isdisjoint(_OPS_BEYOND_NUMBERS))

    def _wording(self, site: Site) -> Wording:
        return Wording(site, set(self.effects.procedures))

    def _guesses(self, site: Site, stage: list[Guesser]) -> list[Term]:
        for guesser in stage:
            if (site, guesser) not in self._guessed:
                self._guessed[site, guesser] = self._usable(site, guesser(self.evidence[site]))
        return list(dict.fromkeys(each for kind in stage for each in self._guessed[site, kind]))

    def _usable(self, site: Site, formulas: Iterable[Term]) -> list[Term]:
        by_text: dict[str, Term] = {}
        for formula in formulas:
            if formula is not terms.FALSE and not site.is_new(formula):
                continue
            called = {term.data[0] for term in terms.subterms([formula]) if term.op == "apply"}
            if site.procedure.name in self.effects.uses.reached_from(called):
                continue  # it would be its own reason
            with suppress(Unsayable):
                by_text.setdefault(self._text(site, formula), formula)
        return list(by_text.values())[:_MOST_GUESSES]

    def _text(self, site: Site, formula: Term) -> str:
        return format_expression(self._wording(site).expression(formula))

    def _more_measures(self) -> dict[tree.Position, list[Measure]]:
        found: dict[tree.Position, list[Measure]] = {}
        is_open = {each.measured for each in self.written.open() if each.kind == "decreases"}
        for site, evidence in self.evidence.items():
            if isinstance(site.node, tree.While) and site.node.at in is_open:
                found[site.node.at] = []
                for measure in measures.loop_measures(evidence):
                    with suppress(Unsayable):
                        entries = [self._wording(site).expression(each) for each in measure]
                        found[site.node.at].append(entries)
        for each in self.written.open():
            procedure = self.effects.procedures[each.unit.name]
            is_alone = len(self.effects.calls.component_of[procedure.name]) == 1
            if each.guesses and each.measured == tree.NOWHERE and is_alone:
                found[procedure.at] = measures.recursion_measures(procedure)
        return found

    def _selection(self, guesses: dict[Site, list[Term]]) -> Selection:
        generators: dict[Unit, GuessingGenerator] = {}

        def generator(functions: Functions, unit: Unit) -> GuessingGenerator:
            generators[unit] = GuessingGenerator(functions, unit, guesses, self.measures)
            return generators[unit]

        shown = {_place(each) for each in self.written.obligations}
        shown -= {_place(each) for each in self.written.open()}
        groups: dict[Hashable, list[tuple[Obligation, Point]]] = {}
        for each in Units(self.written.functions, generator).obligations:
            if _place(each) not in shown:
                point = generators[each.unit].point(each.path, each.facts)
                groups.setdefault(each.group or each, []).append((each, point))
        checkpoints = [each for one in generators.values() for each in one.checkpoints]
        ranked = sorted(
            (rank, number, Guess(site, formula))
            for number, (site, formulas) in enumerate(guesses.items())
            for rank, formula in enumerate(formulas)
        )
        tasks = [Task(members) for members in groups.values()]
        selection = Selection(self.asker, [guess for *_, guess in ranked], checkpoints, tasks)
        selection.drop_by_counter_models()
        return selection

    def _found(self, selection: Selection, needed: Guesses) -> list[Found]:
        with suppress(Spent):
            for fewer in selection.without_spares(needed):
                needed = fewer
        found = []
        for site, formula in (guess for guess in selection.alive if guess in needed):
            found.append(Found(site.node.at, site.kind, self._text(site, formula)))
            names = [symbol.name for symbol in site.results]
            if names not in ([], ["result"]) and not tree.stated(site.node.clauses, "returns"):
                found.append(Found(site.node.at, "returns", ", ".join(names)))
        for task in selection.tasks:
            found += self._measure_of(task)
        return sorted(dict.fromkeys(found), key=lambda each: (each.at, _KINDS.index(each.kind)))

    def _measure_of(self, task: Task) -> Iterator[Found]:
        """Unless the prover guesses it by itself."""
        obligation = task.members[0][0]
        if task.is_lost or not obligation.guesses:
            return
        at = obligation.measured
        if at == tree.NOWHERE:
            at = self.effects.procedures[obligation.unit.name].at
        if task.way >= len(obligation.guesses) - len(self.measures.get(at, [])):
            yield Found(
                at, "decreases", ", ".join(map(format_expression, obligation.guesses[task.way]))
            )


def _place(obligation: Obligation) -> Hashable:
    return obligation.unit, obligation.kind, obligation.at, obligation.occasion
