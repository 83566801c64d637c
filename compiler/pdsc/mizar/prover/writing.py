"""A refutation as lines of proof."""

from pdsc.frontend import tree
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.derivations import Cases, Clash, Refutation, Step, Sum
from pdsc.mizar.prover.efforts import THOROUGH
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.lines import Lines
from pdsc.mizar.prover.notation import text
from pdsc.mizar.prover.polynomials import as_term, multiplied, slack
from pdsc.mizar.prover.products import added_to
from pdsc.mizar.prover.search import refute
from pdsc.symbolic.polynomials import Polynomial, added
from pdsc.symbolic.terms import Term


def write_refutation(lines: Lines, refutation: Refutation) -> None:
    """Ends the proof or the case."""
    _Writer(lines, {}, {}, frozenset()).write(refutation)


class _Writer:
    def __init__(
        self,
        lines: Lines,
        labels: dict[Term, str],
        cited: dict[int, dict[Term, Step]],
        supposed: frozenset[Step],
    ) -> None:
        self._lines, self._supposed = lines, supposed
        self._labels = labels  # of what is written, here or around here
        self._cited = cited  # what each refutation cites, by its id

    def write(self, refutation: Refutation) -> None:
        if isinstance(refutation, Sum):
            self._write_sum(refutation)
        elif isinstance(refutation, Clash):
            self._lines.conclude(*map(self._derive, refutation.steps))
        else:
            self._write_cases(refutation)

    def _write_sum(self, refutation: Sum) -> None:
        """Each line adds one multiple, and says that the sum so far is not negative."""
        labels = [self._derive(step) for step, _ in refutation.terms]
        total: Polynomial = {}
        link = ""
        for label, (step, factor) in zip(labels, refutation.terms, strict=True):
            claim, lemma = added_to(as_term(total), as_term(factor), step.formula)
            self._lines.say(f"{link}{text(claim)} by {label},{lemma};")
            total = added(total, multiplied(factor, slack(step.formula)))
            link = "then "
        self._lines.say("hence thesis;")

    def _write_cases(self, refutation: Cases) -> None:
        """A case that a fact denies in so many words is left out, and the fact is cited."""
        reasons, cases = [self._derive(refutation.disjunction)], []
        for supposed, rest in refutation.cases:
            if denial := self._denial(supposed, rest):
                reasons.append(self._derive(denial))
            else:
                cases.append((supposed, rest))
        if not cases:
            self._lines.conclude(*reasons)
        elif len(cases) == 1:
            supposed, rest = cases[0]
            label = self._lines.state(text(supposed.formula), *reasons)
            self._within(self._lines, supposed, label).write(rest)
        else:
            self._derive_shared([rest for _, rest in cases])
            self._lines.say(f"per cases by {','.join(dict.fromkeys(reasons))};")
            for supposed, rest in cases:
                with self._lines.supposing(supposed.formula) as (inner, label):
                    self._within(inner, supposed, label).write(rest)

    def _denial(self, supposed: Step, refutation: Refutation) -> Step | None:
        if not isinstance(refutation, Clash) or supposed not in refutation.steps:
            return None
        (other,) = (each for each in refutation.steps if each is not supposed)
        return other if other.rests_on <= self._supposed else None

    def _within(self, lines: Lines, supposed: Step, label: str) -> "_Writer":
        labels = self._labels | {supposed.formula: label}
        return _Writer(lines, labels, self._cited, self._supposed | {supposed})

    def _derive_shared(self, cases: list[Refutation]) -> None:
        """What two cases cite is written before them, if it needs no supposition of theirs."""
        seen: set[Term] = set()
        for case in cases:
            for formula, step in self._steps_in(case).items():
                if formula in seen and step.rests_on <= self._supposed:
                    self._derive(step)
            seen.update(self._steps_in(case))

    def _steps_in(self, refutation: Refutation) -> dict[Term, Step]:
        if id(refutation) not in self._cited:
            found: dict[Term, Step] = {}
            if isinstance(refutation, Cases):
                pending = [refutation.disjunction]
                for _, rest in refutation.cases:
                    found |= self._steps_in(rest)
            elif isinstance(refutation, Sum):
                pending = [step for step, _ in refutation.terms]
            else:
                pending = list(refutation.steps)
            for step in pending:
                found[step.formula] = step
                pending += step.premises
            self._cited[id(refutation)] = found
        return self._cited[id(refutation)]

    def _derive(self, step: Step) -> str:
        """Writes the step after all that it needs, unless that is done."""
        if step.label:
            return step.label
        for each in step.introducers:
            self._derive(each)
        if step.formula not in self._labels:
            references = [*map(self._derive, step.premises), step.theorem]
            if step.needs_search:
                label = self._search_for(step, references[0])
            elif step.witness:
                label = self._lines.consider(step.witness, text(step.formula), *references)
            else:
                label = self._lines.state(text(step.formula), *references)
            self._labels[step.formula] = label
        return self._labels[step.formula]

    def _search_for(self, step: Step, premise_label: str) -> str:
        """A step that follows from its one premise, but not at once for Mizar."""
        names = self._lines.names
        denial = Step(f.negated(step.formula), label=names.label())
        premise = Step(step.premises[0].formula, label=premise_label)
        found = refute([premise, denial], names, {}, THOROUGH)
        if not found:
            raise NoArgument(tree.NOWHERE, "the use of a law about a range of an array")
        return write_proof(self._lines, step.formula, denial, found)


def write_proof(lines: Lines, goal: Term, denial: Step, refutation: Refutation) -> str:
    """Of the goal, from a refutation of its denial. Gives its label."""
    label = lines.names.label()
    with lines.proof(label, text(goal)) as inner:
        inner.say(f"assume {denial.label}: not ({text(goal)});")
        write_refutation(inner, refutation)
    return label
