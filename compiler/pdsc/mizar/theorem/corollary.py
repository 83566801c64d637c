"""The theorem again, with finite sequences for the arrays, as the library's own sorts have it.

    len f = lenA & f is_FinSequence_on s,99 implies
    ex g st len g = lenA & g is_FinSequence_on Result(P,s),99 &
      f,g are_fiberwise_equipotent & g is_non_decreasing_on 1,lenA

What the contract says of an array in other words is said of a function, which the sequence lists.
"""

from collections.abc import Iterable

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.efforts import MODERATE
from pdsc.mizar.prover.notation import joined, term_text, text, typed
from pdsc.mizar.prover.polynomials import tidy
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.theorem.interface import ArrayInput
from pdsc.mizar.theorem.statement import FIRST, LAST, Statement, Wording
from pdsc.mizar.walk.facts import array_fact
from pdsc.symbolic.terms import ONE, ZERO, Term, subterms, verbatim


class Corollary:
    """`scope` must be empty."""

    def __init__(self, statement: Statement, scope: Scope) -> None:
        self._statement, self._scope = statement, scope
        self._arrays = statement.interface.arrays
        self._sequences: dict[Term, Term] = {}  # for the contents of each, before and after
        self._lengths: dict[Term, Term] = {}
        for array in self._arrays:
            for contents, wish in (array.before, "f"), (array.after, "g"):
                if contents not in self._sequences:
                    self._sequences[contents] = scope.names.lasting(wish, f.SEQUENCE)
                    self._lengths[contents] = array.length
        self._sums = {
            _sum(contents, self._lengths[contents]): f.library_call("sum", [sequence])
            for contents, sequence in self._sequences.items()
        }
        self._ensures = [each.formula for each in statement.ensures]
        self._changed = [each for each in self._arrays if each.after is not each.before]
        given = [*statement.requires, *self._ensures]
        self._permuted: list[ArrayInput] = []
        self._sorted: list[ArrayInput] = []
        for array in self._changed:
            if _counts_both(self._ensures, array) and self._follows(_permutation(array), given):
                self._permuted.append(array)
            if _compares(self._ensures, array) and self._follows(self._order(array), given):
                self._sorted.append(array)

    @property
    def is_wanted(self) -> bool:
        """Whether it says anything that the library says with sequences."""
        return bool(self._permuted) or any(x in self._sums for x in subterms(self._ensures))

    def _follows(self, goal: Term, facts: list[Term]) -> bool:
        scratch = Scope(self._scope.names, self._scope.library, [])
        for fact in facts:
            scratch.know(fact, "Supposed")
        return bool(scratch.prove(goal, MODERATE))

    def _order(self, array: ArrayInput) -> Term:
        """In the shape of the lemma ListingAscending."""
        k = f.named("W")
        step = f.at_most(f.element(array.after, k), f.element(array.after, verbatim("+", k, ONE)))
        return f.for_all([k], f.implies(f.within(k, verbatim("-", array.length, ONE)), step))

    def _other_ensures(self) -> list[Term]:
        """Those that the library's words do not already say."""
        words = [_permutation(each) for each in self._permuted]
        words += [_order_of_pairs(each) for each in self._sorted]
        return [each for each in self._ensures if not self._is_said_by(each, words)]

    def _is_said_by(self, formula: Term, words: list[Term]) -> bool:
        is_alike = any(_counts_both([formula], each) for each in self._permuted) or any(
            _compares([formula], each) for each in self._sorted
        )
        return is_alike and self._follows(formula, words)

    def _worded(self, formula: Term) -> str:
        return self._statement.worded(self._with_sums(formula))

    def _with_sums(self, formula: Term) -> Term:
        return formula if f.has_quantifier(formula) else f.replaced(formula, self._sums)

    def _contents_in(self, formulas: Iterable[Term]) -> list[Term]:
        """The arrays that these still need as functions."""
        variables = f.variables_in(*map(self._with_sums, formulas))
        return [each for each in self._sequences if each in variables]

    def _listing(self, contents: Term) -> str:
        length = term_text(self._lengths[contents])
        return f"{self._sequences[contents].data} = Seq({contents.data},0,{length})"

    def _in_memory(self, array: ArrayInput, contents: Term, state: str) -> list[str]:
        sequence, below = self._sequences[contents].data, term_text(tidy("-", array.base, 1))
        return [
            f"len {sequence} = {term_text(array.length)}",
            f"{sequence} is_FinSequence_on {state},{below}",
        ]

    def _premise(self, formula: Term) -> str:
        functions = self._contents_in([formula])
        if not functions:
            return self._worded(formula)
        listings = joined([self._listing(each) for each in functions])
        return f"for {typed(functions)} st {listings} holds {self._worded(formula)}"

    def write(self, code: str, theorem: str) -> list[str]:
        """Its lines. `theorem` is the label of the one from which it follows."""
        statement, scope, interface = self._statement, self._scope, self._statement.interface
        naturals = {each.length: f.named(each.length.data, f.NATURAL) for each in self._arrays}
        naturals |= statement.naturals
        inputs = [(self._sequences | naturals).get(each, each) for each in interface.inputs]
        in_types = {f.at_most(ZERO, each) for each in naturals}
        requires = [each for each in statement.requires if each not in in_types]
        premises = [statement.of_state(x, FIRST) for x in interface.before if x.is_one_cell]
        cell_count = len(premises)
        for array in self._arrays:
            premises += self._in_memory(array, array.before, FIRST)
        premises += [self._premise(each) for each in requires]
        outputs = [self._sequences.get(each, each) for each in interface.outputs]

        wording = Wording(inputs, premises, outputs, [])
        labels = statement.begin(scope, wording, code)
        reasons = [*(each.label for each in scope.facts), "Code", *labels[:cell_count]]
        reasons += self._take_arrays(labels[cell_count:])
        for formula, label in zip(requires, labels[len(labels) - len(requires) :], strict=True):
            reasons.append(self._restate(formula, label))
        reasons += [
            scope.know(x, scope.state(text(x))) for x in statement.requires if x in in_types
        ]
        self._apply(theorem, reasons)

        scope.take(outputs)
        wording.results.extend(self._conclude())
        return ["theorem", *statement.lines(wording, code), "proof", *scope.lines, "end;"]

    def _take_arrays(self, labels: list[str]) -> list[str]:
        """A function for each sequence. Gives the labels that say that these are in memory."""
        self._listed: dict[Term, str] = {}
        self._bases: dict[ArrayInput, str] = {}
        found = []
        for array, length, place in zip(self._arrays, labels[::2], labels[1::2], strict=False):
            next_cell = verbatim("+", tidy("-", array.base, 1), ONE)
            self._bases[array] = self._scope.state(text(f.equal(array.base, next_cell)))
            fact = array_fact(array.base, array.length, array.before)
            claims = [self._listing(array.before), self._statement.of_state(fact, FIRST)]
            reasons = self._bases[array], length, place, "ArrayInMemory"
            self._listed[array.before], label = self._scope.consider_all(
                [array.before], claims, *reasons
            )
            found.append(label)
        return found

    def _sum_reasons(self, formula: Term) -> list[str]:
        """That the sums of whole arrays in it are those of their sequences."""
        return [
            self._scope.state(
                text(f.equal(each, self._sums[each])), self._listed[each.args[1]], "ListingSum"
            )
            for each in subterms([formula])
            if each in self._sums and not f.has_quantifier(formula)
        ]

    def _restate(self, formula: Term, label: str) -> str:
        """A premise as the theorem has it."""
        scope = self._scope
        if functions := self._contents_in([formula]):
            label = scope.state(self._worded(formula), label, *(self._listed[x] for x in functions))
        label = scope.state(self._statement.worded(formula), label, *self._sum_reasons(formula))
        scope.know(formula, scope.state(text(formula), label))
        return label

    def _apply(self, theorem: str, reasons: list[str]) -> None:
        """Takes the theorem's outputs, and a sequence for each array among them."""
        statement, scope = self._statement, self._scope
        wording, endings = statement.wording(), joined(statement.endings())
        results = joined(wording.results)
        if wording.outputs:
            results = f"ex {typed(wording.outputs)} st {results}"
        label = scope.state(f"{endings} & {results}", theorem, *reasons)
        scope.thus(endings, label)
        if wording.outputs:
            labels = scope.consider_all(wording.outputs, wording.results, label)
        else:
            labels = [scope.state(each, label) for each in wording.results]
        self._results = dict(zip(wording.results, labels, strict=True))
        for formula in self._ensures:
            scope.know(
                formula, scope.state(text(formula), self._results[statement.worded(formula)])
            )
        for array in self._changed:
            sequence = self._sequences[array.after]
            self._listed[array.after] = scope.consider(sequence, self._listing(array.after))

    def _conclude(self) -> list[str]:
        """Gives the results, having shown each."""
        statement, scope = self._statement, self._scope
        results: list[str] = []

        def thus(claim: str, *reasons: str) -> None:
            results.append(claim)
            scope.thus(claim, *reasons)

        for fact in statement.interface.after:
            claim = statement.of_state(fact, LAST)
            array = next((x for x in self._arrays if fact.is_array and x.base is fact.base), None)
            if not array:
                thus(claim, self._results[claim])
                continue
            length, place = self._in_memory(array, array.after, LAST)
            listed = self._listed[array.after]
            thus(length, listed, "ListingLength")
            thus(place, listed, self._bases[array], self._results[claim], "ListingInMemory")
        for array in self._changed:
            before, after = self._sequences[array.before].data, self._sequences[array.after].data
            listed = self._listed[array.after]
            if array in self._permuted:
                reasons = scope.prove(_permutation(array)), self._listed[array.before], listed
                thus(f"{before},{after} are_fiberwise_equipotent", *reasons, "ListingPermuted")
            if array in self._sorted:
                reasons = scope.prove(self._order(array)), listed, "ListingAscending"
                thus(f"{after} is_non_decreasing_on 1,{term_text(array.length)}", *reasons)

        others = self._other_ensures()
        last = [each for each in others if self._contents_in([each])]
        for formula in [each for each in others if each not in last]:
            label = self._results[statement.worded(formula)]
            thus(self._worded(formula), label, *self._sum_reasons(formula))
        if last:
            count, functions = len(results), self._contents_in(last)
            scope.take(functions)
            for contents in functions:
                thus(self._listing(contents), self._listed[contents])
            for formula in last:
                label = self._results[statement.worded(formula)]
                thus(self._worded(formula), label, *self._sum_reasons(formula))
            results[count] = f"ex {typed(functions)} st {results[count]}"
        return results


def _sum(contents: Term, length: Term) -> Term:
    return f.library_call("sum", [contents, ZERO, length])


def _counts_both(formulas: list[Term], array: ArrayInput) -> bool:
    """Whether they speak of its multiset before and after. If not, a search would be in vain."""
    counts = [each for each in subterms(formulas) if f.library_name(each) == "occurrences"]
    return {array.before, array.after} <= {each.args[1] for each in counts}


def _compares(formulas: list[Term], array: ArrayInput) -> bool:
    """Likewise, whether they compare two of its elements."""
    return any(
        all(f.is_element(side) and side.args[0] is array.after for side in each.args)
        for each in subterms(formulas)
        if each.op in ("<", "<=")
    )


def _permutation(array: ArrayInput) -> Term:
    """In the shape of the lemma ListingPermuted."""
    value = f.named("W")
    counts = [
        f.library_call("occurrences", [each, ZERO, array.length, value])
        for each in (array.after, array.before)
    ]
    return f.for_all([value], f.equal(*counts))


def _order_of_pairs(array: ArrayInput) -> Term:
    """What is_non_decreasing_on means."""
    p, q = f.named("W"), f.named("M")
    in_order = f.both(f.at_most(ZERO, p), f.at_most(p, q), f.less(q, array.length))
    claim = f.at_most(f.element(array.after, p), f.element(array.after, q))
    return f.for_all([p, q], f.implies(in_order, claim))
