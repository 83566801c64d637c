"""A defining procedure as a function with laws, and the proof that there is such a function."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from pdsc.frontend import tree
from pdsc.mizar.contracts.clauses import Translator
from pdsc.mizar.layout import by
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.induction import Induction, joined, shield, shielded, unshielded
from pdsc.mizar.prover.notation import term_text, text, tuple_text, typed
from pdsc.mizar.prover.scope import Scope
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ARRAY, ZERO, Term, verbatim


class Definition:
    def __init__(
        self, translator: Translator, name: str, measure: Sequence[tree.Expression]
    ) -> None:
        self.translator, self.name, names = translator, name, translator.names
        self.function, procedure = translator.defined[name], translator.effects.procedures[name]
        translator.at = self.at = procedure.at
        self.variables: list[Term] = []
        values: dict[tree.Symbol, Term | Array] = {}
        lengths = []
        for each in procedure.parameters:
            wishes = [each.name.text, *[f"len_{each.name.text}"] * each.is_array]
            for wish, sort in zip(wishes, (ARRAY, "Int")[not each.is_array :], strict=True):
                taken = [variable.data for variable in self.variables]
                self.variables.append(f.named(names.bound(wish, taken), sort))
            last = self.variables[-1]
            values[each.name.symbol] = Array(self.variables[-2], last) if each.is_array else last
            lengths += [f.at_most(ZERO, last)] * each.is_array
        self.body = translator.functions.body(name, self.variables)
        self.args = self.variables or [ZERO]
        self.call = verbatim("apply", self.function, *self.args)
        self.cases = translator.cases(terms.compare("==", self.call, self.body), {})
        requires = translator.claims(procedure.clauses, "requires", values, values)
        self.requires = f.both(*lengths, *(each.formula for each in requires))
        with_result = values | dict.fromkeys(procedure.result_symbols, self.call)
        self.ensures = translator.claims(procedure.clauses, "ensures", with_result, values)
        self.measure = translator.measure(measure, values, values)
        self.equations = [f.implies(*case) for case in self.cases]
        self.facts = [*self.equations, *(each.formula for each in self.ensures)]

    def laws(self) -> list[Term]:
        conclusions = [*self.cases, *((f.TRUE, each.formula) for each in self.ensures)]
        return [
            f.for_all(self.variables, f.implies(f.both(self.requires, guard), claim))
            for guard, claim in conclusions
        ]

    def recursive_calls(self) -> list[tuple[Term, list[Term]]]:
        """When each is made, and its arguments; in the order of evaluation."""
        translator, found = self.translator, []
        for guard, call in dict.fromkeys(_calls(self.body, terms.TRUE, self.name)):
            for case, same in translator.cases(verbatim("=", call, ZERO), {}):
                found.append((f.both(translator.formula(guard), case), list(same.args[0].args[1:])))
        return found


def _calls(term: Term, guard: Term, name: str) -> Iterator[tuple[Term, Term]]:
    if term.op == "ite":
        test, yes, no = term.args
        yield from _calls(test, guard, name)
        yield from _calls(yes, terms.every(guard, test), name)
        yield from _calls(no, terms.every(guard, terms.negation(test)), name)
        return
    inner = guard
    for arg in term.args:
        yield from _calls(arg, inner, name)
        if term.op in ("and", "or"):
            inner = terms.every(inner, arg if term.op == "and" else terms.negation(arg))
    if term.op == "apply" and term.data[0] == name:
        yield guard, term


class Existence:
    """The scheme Solve gives a function that obeys the equations wherever it has a value.

    By induction on the measure it has one at all arguments that meet `requires`.
    """

    def __init__(self, scope: Scope, definition: Definition) -> None:
        self.scope, self.definition = scope, definition
        self.gives, self.name = scope.names.label("Gives"), definition.function.data
        self.induction = Induction(scope, len(definition.measure), definition.at)

    def _point(self, values: dict[Term, Term]) -> str:
        return tuple_text([values.get(each, each) for each in self.definition.args])

    def _equations(self, function: Term, value: Term, values: dict[Term, Term]) -> list[Term]:
        """That the body gives the value, if its calls are answered by the function."""
        own = self.definition
        changes = values | {own.function: function}
        return [
            f.implies(
                f.replaced(guard, changes), f.equal(value, f.replaced(claim.args[1], changes))
            )
            for guard, claim in own.cases
        ]

    def _premises(self, values: dict[Term, Term], sizes: list[Term]) -> list[Term]:
        own = self.definition
        measure = self.induction.padded([f.replaced(each, values) for each in own.measure])
        return [*f.parts(f.replaced(own.requires, values)), *map(f.equal, sizes, measure)]

    def _conclusions(self, values: dict[Term, Term]) -> list[str]:
        facts = (shielded(f.replaced(each, values)) for each in self.definition.facts)
        return [f"{self._point(values)} in dom {self.name}", *facts]

    def write(self) -> list[str]:
        """Introduces the function. Gives the labels of its laws."""
        scope, own, name = self.scope, self.definition, self.name
        for_all = f"for {typed(own.variables)}" if own.variables else "for Z being set"
        general = self._equations(f.named("$1", f.FUNCTION), f.named("$3"), {})
        point = f"{for_all} st $2 = {self._point({})} holds"
        meaning = joined([f"{point} {text(each)}" for each in general])
        scope.say(f"defpred {self.gives}[INT-valued Function,object,Integer] means {meaning};")
        sets = ["Funcs(INT,INT)" if f.is_array(each) else "INT" for each in own.args]
        self.domains = list(accumulate(sets, "[:{},{}:]".format))
        other, o = scope.names.fresh("g", f.FUNCTION), "for O being object"
        decided = (
            f"for {typed([other])} st {name} c= {other.data} holds {self.gives}[{other.data},O,W]"
        )
        self.obeys, self.grows = scope.labelled(
            f"consider {typed([own.function])} such that",
            [
                f"{o} st O in dom {name} holds {self.gives}[{name},O,{name}.O]",
                f"{o}, W being Integer st O in {self.domains[-1]} & {decided} "
                f"holds O in dom {name}",
            ],
        )
        scope.lines[-1] = scope.lines[-1].removesuffix(";") + " from Solve;"
        premises = joined([*map(shielded, self._premises({}, self.induction.sizes))])
        claim = f"{for_all} st {premises} holds {joined(self._conclusions({}))}"
        self.induction.prove([claim], lambda inner, _: self._step(inner))
        return [self._law(law, index) for index, law in enumerate(own.laws())]

    def _let(self, scope: Scope) -> dict[Term, Term]:
        values = {
            each: scope.names.fresh(each.data, each.sort) for each in self.definition.variables
        }
        scope.let(list(values.values()))
        return values

    def _prove(self, scope: Scope, formula: Term) -> str:
        if not (label := scope.prove(formula)):
            raise NoArgument(self.definition.at, "the claim that this defines a function")
        return label

    def _apply(self, scope: Scope, values: dict[Term, Term], is_inner: bool) -> str:
        induction = self.induction
        sizes = induction.padded([f.replaced(each, values) for each in self.definition.measure])
        claim = (induction.smaller if is_inner else induction.always)(scope, sizes)
        labels = [shield(scope, x, self._prove(scope, x)) for x in self._premises(values, sizes)]
        return scope.state(joined(self._conclusions(values)), claim, *labels)

    def _law(self, law: Term, index: int) -> str:
        own, label = self.definition, self.scope.names.label()
        with self.scope.proof(label, text(law)) as scope:
            values = self._let(scope)
            if own.requires is not f.TRUE:
                scope.assume(f.replaced(own.requires, values))
            fact = shielded(f.replaced(own.facts[index], values))
            scope.conclude(scope.state(fact, self._apply(scope, values, False)))
        return self.scope.know(law, label, own.function)

    def _step(self, scope: Scope) -> None:
        own = self.definition
        values = self._let(scope)
        if not values:
            scope.say("let Z be set;")
        premises = self._premises(values, self.induction.sizes)
        labels = scope.labelled("assume that", [*map(shielded, premises)])
        for premise, label in zip(premises, labels, strict=True):
            unshielded(scope, premise, label)
        calls = [self._call(scope, guard, args, values) for guard, args in own.recursive_calls()]
        value = self._value(scope, values)
        point, inside = self._point(values), self._inside(scope, values)
        defined = scope.state(
            f"{point} in dom {self.name}",
            inside,
            self._decided(scope, values, value, calls),
            self.grows,
        )
        obeys = scope.state(
            f"{self.gives}[{self.name},{point},{self.name}.({point})]", defined, self.obeys
        )
        scope.say(f"thus {point} in dom {self.name} by {defined};")
        for each in own.facts:
            fact = f.replaced(each, values)
            label = (
                scope.state(text(fact), obeys)
                if each in own.equations
                else self._prove(scope, fact)
            )
            scope.say(f"thus {shielded(fact)} by {scope.know(fact, label)};")

    def _call(
        self, scope: Scope, guard: Term, args: list[Term], values: dict[Term, Term]
    ) -> tuple[Term, dict[Term, Term], str]:
        """Shows that a recursive call has a value, which meets `ensures`."""
        own, guard, label = self.definition, f.replaced(guard, values), scope.names.label()
        there = {v: f.replaced(arg, values) for v, arg in zip(own.variables, args, strict=False)}
        with scope.proof(
            label, f"({text(guard)}) implies {joined(self._conclusions(there))}"
        ) as inner:
            inner.assume(guard)
            inner.conclude(self._apply(inner, there, True))
        for claim in own.ensures:
            fact = f.replaced(claim.formula, there)
            inner_label = scope.state(f"({text(guard)}) implies {shielded(fact)}", label)
            known = f.implies(guard, fact)
            scope.know(known, scope.state(text(known), inner_label))
        return (
            guard,
            there,
            scope.state(f"({text(guard)}) implies {self._conclusions(there)[0]}", label),
        )

    def _value(self, scope: Scope, values: dict[Term, Term]) -> Term:
        own, value, label = self.definition, scope.names.fresh("value"), scope.names.label()
        equations = self._equations(own.function, value, values)
        claims = [*map(shielded, equations)]
        cases = [
            (f.replaced(guard, values), f.replaced(x.args[1], values)) for guard, x in own.cases
        ]
        with scope.proof(label, f"ex {typed([value])} st {joined(claims)}") as inner:
            some = self._prove(inner, verbatim("or", *(guard for guard, _ in cases), f.FALSE))
            inner.say(f"per cases by {some};")
            for guard, result in cases:
                with inner.case(guard) as (case, _):
                    case.say(f"take {term_text(result)};")
                    for each in (f.replaced(each, {value: result}) for each in equations):
                        case.say(f"thus {shielded(each)} by {self._prove(case, each)};")
        labels = scope.labelled(f"consider {typed([value])} such that", claims, label)
        for equation, each_label in zip(equations, labels, strict=True):
            unshielded(scope, equation, each_label)
        return value

    def _inside(self, scope: Scope, values: dict[Term, Term]) -> str:
        args, label = [values.get(each, each) for each in self.definition.args], ""
        for count, (arg, domain) in enumerate(zip(args, self.domains, strict=True), 1):
            kind = ("Funcs(INT,INT)", "FUNCT_2:8") if f.is_array(arg) else ("INT", "INT_1:def 2")
            member = scope.state(f"{term_text(arg)} in {kind[0]}", kind[1])
            pair = f"{tuple_text(args[:count])} in {domain}"
            label = scope.state(pair, label, member, "ZFMISC_1:87") if label else member
        return label

    def _decided(
        self,
        outer: Scope,
        values: dict[Term, Term],
        value: Term,
        calls: list[tuple[Term, dict[Term, Term], str]],
    ) -> str:
        """That every extension of the function gives the body this same value."""
        own, label, other = self.definition, outer.names.label(), outer.names.fresh("g", f.FUNCTION)
        extends = f"{self.name} c= {other.data}"
        claim = f"{self.gives}[{other.data},{self._point(values)},{value.data}]"
        with outer.proof(label, f"for {typed([other])} st {extends} holds {claim}") as scope:
            scope.let([other])
            is_extension = scope.state(extends, lead="assume ")
            for guard, there, has_value in calls:
                call = f.replaced(own.call, there)
                agree = f.implies(guard, f.equal(call, verbatim("apply", other, *call.args[1:])))
                scope.know(agree, scope.state(text(agree), is_extension, has_value, "GRFUNC_1:2"))
            for index, each in enumerate(self._equations(other, value, values)):
                fact = self._prove(scope, each)
                scope.say("hereby")
                same, reasons = self._equal_arguments(inner := scope.inner(), values)
                equation = self._equations(other, value, same)[index]
                inner.say(f"thus {text(equation)}{by(fact, *reasons)};")
                scope.say("end;")
        return label

    def _equal_arguments(
        self, scope: Scope, values: dict[Term, Term]
    ) -> tuple[dict[Term, Term], list[str]]:
        same = self._let(scope)
        if not same:
            scope.say("let Z be set;")
        pair = scope.state(f"{self._point(values)} = {self._point(same)}", lead="assume ")
        ours, theirs, reasons = list(values.values()), list(same.values()), []
        for count in range(len(ours) - 1, 0, -1):
            last = f.equal(ours[count], theirs[count])
            reasons.append(scope.state(text(last), pair, "XTUPLE_0:1"))
            front = f"{tuple_text(ours[:count])} = {tuple_text(theirs[:count])}"
            pair = scope.state(front, pair, "XTUPLE_0:1")
        return same, [*reasons, pair]
