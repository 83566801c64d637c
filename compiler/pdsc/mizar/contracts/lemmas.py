"""The source's lemmas. Each is proved once, for all arguments, and cited wherever it is called."""

from collections.abc import Mapping, Sequence

from pdsc.frontend import tree
from pdsc.frontend.walking import conjuncts
from pdsc.mizar.contracts.clauses import LemmaUse, Translator
from pdsc.mizar.contracts.signatures import Signature
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.induction import Induction
from pdsc.mizar.prover.notation import text, typed
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.prover.shields import shield, shielded
from pdsc.symbolic import terms
from pdsc.symbolic.execution import Argument, Executor
from pdsc.symbolic.expressions import Array, ClauseEvaluator, Use
from pdsc.symbolic.states import Storage
from pdsc.symbolic.terms import Term


class Lemma(Signature):
    def __init__(
        self, translator: Translator, name: str, measure: Sequence[tree.Expression]
    ) -> None:
        super().__init__(translator, name, measure)
        ensures = translator.claims(self.procedure.clauses, "ensures", self.values, self.values)
        self.law = f.implies(self.requires, f.both(*(each.formula for each in ensures)))
        self.label = ""  # once it is proved

    def binding(self, use: LemmaUse) -> dict[Term, Term]:
        return dict(zip(self.variables, use.args, strict=True))


class Lemmas:
    def __init__(
        self, translator: Translator, measures: Mapping[tree.Position, Sequence[tree.Expression]]
    ) -> None:
        self._translator, procedures = translator, translator.effects.procedures
        self._lemmas = {
            name: Lemma(translator, name, measures.get(procedures[name].at, ()))
            for name in translator.lemmas
        }

    def cite(self, scope: Scope, uses: Sequence[LemmaUse]) -> None:
        for use in uses:
            lemma = self._lemmas[use.name]
            instance = f.for_all(use.variables, f.replaced(lemma.law, lemma.binding(use)))
            if lemma.label and not scope.knows(instance):
                scope.know(instance, scope.state(text(instance), lemma.label))

    def suppose(self) -> None:
        """For a dry run."""
        for lemma in self._lemmas.values():
            lemma.label = "Supposed"

    def prove(self, scope: Scope) -> None:
        """Those that call each other are proved together, by induction on their measures."""
        for name, lemma in self._lemmas.items():
            if not lemma.label:
                cycle = self._translator.effects.calls.component_of[name]
                self._prove_cycle(scope, {each: self._lemmas[each] for each in sorted(cycle)})

    def _prove_cycle(self, scope: Scope, cycle: dict[str, Lemma]) -> None:
        members = list(cycle.values())
        scope.say(f":: the lemma of line {members[0].at.line}")
        induction = Induction(scope, max(len(each.measure) for each in members), members[0].at)
        claims = []
        for lemma in members:
            sizes = text(f.both(*induction.equations(lemma.measure)))
            claims.append(f"{lemma.for_all} st {sizes} holds {shielded(lemma.law)}")
        induction.prove(
            claims, lambda inner, index: self._step(inner, induction, members[index], cycle)
        )
        for lemma in members:
            label = scope.names.label()
            with scope.proof(label, _for_all(lemma.variables, text(lemma.law))) as inner:
                values = lemma.let(inner)
                measure = [f.replaced(each, values) for each in lemma.measure]
                _conclude(inner, f.replaced(lemma.law, values), induction.always(inner, measure))
            lemma.label = label

    def _step(
        self, scope: Scope, induction: Induction, lemma: Lemma, cycle: dict[str, Lemma]
    ) -> None:
        values = lemma.let_for_all(scope)
        scope.assume(f.replaced(f.both(*induction.equations(lemma.measure)), values))
        body = _Body(self._translator, lemma)
        for use in self._translator.lemma_uses(body.uses):
            if use.name in cycle:
                _cite_hypothesis(scope, induction, cycle[use.name], use.given(values))
            else:
                self.cite(scope, [use.given(values)])
        for claim in body.claims:  # they only help, so one with no argument is passed over
            formula = f.implies(lemma.requires, self._translator.formula(claim))
            scope.establish(f.replaced(formula, values))
        law = f.replaced(lemma.law, values)
        label = scope.prove(law)
        if not label:
            raise NoArgument(lemma.at, "this lemma")
        scope.conclude(shield(scope, law, label))


def _cite_hypothesis(scope: Scope, induction: Induction, lemma: Lemma, use: LemmaUse) -> None:
    """The law holds at these arguments, if the measure has fallen."""
    binding = lemma.binding(use)
    measure = induction.padded([f.replaced(each, binding) for each in lemma.measure])
    falls, law = f.falls(induction.sizes, measure), f.replaced(lemma.law, binding)
    fact, label = f.implies(falls, law), scope.names.label()
    with scope.proof(label, _for_all(use.variables, text(fact))) as outer:
        outer.let(use.variables)
        step = scope.names.label()
        with outer.proof(step, f"({text(falls)}) implies ({text(law)})") as inner:
            inner.assume(falls)
            _conclude(inner, law, induction.smaller(inner, measure))
        outer.conclude(step)
    scope.know(f.for_all(use.variables, fact), label)


def _conclude(scope: Scope, law: Term, holds: str) -> None:
    scope.conclude(scope.state(shielded(law), holds))


def _for_all(variables: list[Term], claim: str) -> str:
    return f"for {typed(variables)} holds {claim}" if variables else claim


class _Body(Executor):
    """What a lemma's clauses and body call, and what the body claims on each path."""

    def __init__(self, translator: Translator, lemma: Lemma) -> None:
        super().__init__(translator.effects)
        self._apply = translator.functions.apply
        self.uses: list[Use] = []
        self.claims: list[Term] = []
        clauses = ClauseEvaluator(self._apply, lemma.values)
        for kind in "requires", "ensures":
            clauses.all_of(lemma.procedure.clauses, kind)
        self.uses += clauses.uses

        arguments: list[Argument] = []
        for value in lemma.values.values():
            if isinstance(value, Array):
                arguments.append(Storage("", value.length))
                self.state.values[arguments[-1]] = value.contents
            else:
                arguments.append(value)
        self.run_body(self.activate(lemma.procedure, arguments))

    def check(self, kind: str, at: tree.Position, condition: Term) -> None:
        if kind == "assert":
            self.claims.append(terms.implies(self.state.path, condition))

    def claim(self, condition: tree.Expression) -> None:
        for part in conjuncts(condition):
            truth = terms.as_truth(self.clause_form(part))
            self.claims.append(terms.implies(self.state.path, truth))

    def clause_form(self, node: tree.Expression) -> Term:
        clauses = ClauseEvaluator(self._apply, self.view(), self.activation.entry)
        value = clauses.value(node)
        self.uses += clauses.uses
        return value

    def loop(self, node: tree.While | tree.For, stop: Term) -> None:
        raise TypeError("a lemma has no loop")

    def invoke(self, call: tree.Call, arguments: list[Argument]) -> list[Term]:
        args = self.flattened(arguments)
        self.uses.append(Use(call, args))
        return [] if call.callee in self.effects.lemmas else [self._apply(call.callee, args)]
