"""The proof that there is a function with a defining procedure's laws."""

from itertools import accumulate
from typing import NamedTuple

from pdsc.mizar.contracts.functions import Definition
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.induction import Induction
from pdsc.mizar.prover.notation import joined, term_text, text, tuple_text, typed
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.prover.shields import shield, shielded, unshield
from pdsc.symbolic.terms import Term, verbatim

Binding = dict[Term, Term]


class _Call(NamedTuple):
    guard: Term
    arguments: Binding
    has_value: str  # the label that says so


class Existence:
    """The scheme Solve gives a function that obeys the equations wherever it has a value.

    By induction on the measure it has one at all arguments that meet `requires`.
    """

    def __init__(self, scope: Scope, definition: Definition) -> None:
        self.scope, self.definition = scope, definition
        self.name = definition.function.data
        self.gives = scope.names.label("Gives")  # the predicate that Solve calls R
        sets = ["Funcs(INT,INT)" if f.is_array(each) else "INT" for each in definition.args]
        self.domains = list(
            accumulate(sets, "[:{},{}:]".format)
        )  # of the first argument, of two...
        self.induction = Induction(scope, len(definition.measure), definition.at)

    def _point(self, values: Binding) -> str:
        return tuple_text([values.get(each, each) for each in self.definition.args])

    def _equations(self, function: Term, value: Term, values: Binding) -> list[Term]:
        """That the body gives the value, if its calls are answered by the function."""
        own = self.definition
        changes = values | {own.function: function}
        return [
            f.implies(
                f.replaced(guard, changes), f.equal(value, f.replaced(claim.args[1], changes))
            )
            for guard, claim in own.cases
        ]

    def _premises(self, values: Binding, sizes: list[Term]) -> list[Term]:
        own = self.definition
        measure = self.induction.padded([f.replaced(each, values) for each in own.measure])
        return [*f.parts(f.replaced(own.requires, values)), *map(f.equal, sizes, measure)]

    def _conclusions(self, values: Binding) -> list[str]:
        facts = (shielded(f.replaced(each, values)) for each in self.definition.facts)
        return [f"{self._point(values)} in dom {self.name}", *facts]

    def write(self) -> list[str]:
        """Introduces the function. Gives the labels of its laws."""
        self._introduce()
        premises = joined([shielded(each) for each in self._premises({}, self.induction.sizes)])
        claim = f"{self.definition.for_all} st {premises} holds {joined(self._conclusions({}))}"
        self.induction.prove([claim], lambda inner, _: self._step(inner))
        return [self._law(law, index) for index, law in enumerate(self.definition.laws())]

    def _introduce(self) -> None:
        scope, name, gives = self.scope, self.name, self.gives
        general = self._equations(f.named("$1", f.FUNCTION), f.named("$3"), {})
        point = f"{self.definition.for_all} st $2 = {self._point({})} holds"
        meaning = joined([f"{point} {text(each)}" for each in general])
        scope.say(f"defpred {gives}[INT-valued Function,object,Integer] means {meaning};")
        other = scope.names.fresh("g", f.FUNCTION)
        decided = f"for {typed([other])} st {name} c= {other.data} holds {gives}[{other.data},O,W]"
        obeys = f"for O being object st O in dom {name} holds {gives}[{name},O,{name}.O]"
        grows = (
            f"for O being object, W being Integer st O in {self.domains[-1]} & {decided} "
            f"holds O in dom {name}"
        )
        self.obeys, self.grows = scope.consider_all([self.definition.function], [obeys, grows])
        scope.lines[-1] = scope.lines[-1].removesuffix(";") + " from Solve;"

    def _prove(self, scope: Scope, formula: Term) -> str:
        label = scope.prove(formula)
        if not label:
            raise NoArgument(self.definition.at, "the claim that this defines a function")
        return label

    def _apply(self, scope: Scope, values: Binding, is_inner: bool) -> str:
        """The induction's conclusion at these arguments; inside it, its hypothesis."""
        induction = self.induction
        sizes = induction.padded([f.replaced(each, values) for each in self.definition.measure])
        claim = induction.smaller(scope, sizes) if is_inner else induction.always(scope, sizes)
        labels = [shield(scope, x, self._prove(scope, x)) for x in self._premises(values, sizes)]
        return scope.state(joined(self._conclusions(values)), claim, *labels)

    def _law(self, law: Term, index: int) -> str:
        own, label = self.definition, self.scope.names.label()
        with self.scope.proof(label, text(law)) as scope:
            values = own.let(scope)
            if own.requires is not f.TRUE:
                scope.assume(f.replaced(own.requires, values))
            fact = shielded(f.replaced(own.facts[index], values))
            scope.conclude(scope.state(fact, self._apply(scope, values, is_inner=False)))
        return self.scope.know(law, label, own.function)

    def _step(self, scope: Scope) -> None:
        """Of the induction: if the recursive calls have values, so has this one."""
        own = self.definition
        values = self.definition.let_for_all(scope)
        premises = self._premises(values, self.induction.sizes)
        labels = scope.labelled("assume that", [*map(shielded, premises)])
        for premise, label in zip(premises, labels, strict=True):
            unshield(scope, premise, label)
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
        scope.thus(f"{point} in dom {self.name}", defined)
        for each in own.facts:
            fact = f.replaced(each, values)
            if each in own.equations:
                label = scope.state(text(fact), obeys)
            else:
                label = self._prove(scope, fact)
            scope.thus(shielded(fact), scope.know(fact, label))

    def _call(self, scope: Scope, guard: Term, args: list[Term], values: Binding) -> _Call:
        """Shows that a recursive call has a value, which meets `ensures`."""
        own, label = self.definition, scope.names.label()
        guard = f.replaced(guard, values)
        there = {v: f.replaced(arg, values) for v, arg in zip(own.variables, args, strict=False)}
        with scope.proof(
            label, f"({text(guard)}) implies {joined(self._conclusions(there))}"
        ) as inner:
            inner.assume(guard)
            inner.conclude(self._apply(inner, there, is_inner=True))
        for claim in own.ensures:
            fact = f.replaced(claim.formula, there)
            inner_label = scope.state(f"({text(guard)}) implies {shielded(fact)}", label)
            known = f.implies(guard, fact)
            scope.know(known, scope.state(text(known), inner_label))
        has_value = scope.state(f"({text(guard)}) implies {self._conclusions(there)[0]}", label)
        return _Call(guard, there, has_value)

    def _value(self, scope: Scope, values: Binding) -> Term:
        """Names the value that the body gives."""
        own = self.definition
        value, label = scope.names.fresh("value"), scope.names.label()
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
                    case.take([result])
                    for each in (f.replaced(each, {value: result}) for each in equations):
                        case.thus(shielded(each), self._prove(case, each))
        labels = scope.consider_all([value], claims, label)
        for equation, each_label in zip(equations, labels, strict=True):
            unshield(scope, equation, each_label)
        return value

    def _inside(self, scope: Scope, values: Binding) -> str:
        """That the arguments are a point of the domain."""
        args = [values.get(each, each) for each in self.definition.args]
        label = ""
        for count, (arg, domain) in enumerate(zip(args, self.domains, strict=True), 1):
            if f.is_array(arg):
                member = scope.state(f"{term_text(arg)} in Funcs(INT,INT)", "FUNCT_2:8")
            else:
                member = scope.state(f"{term_text(arg)} in INT", "INT_1:def 2")
            pair = f"{tuple_text(args[:count])} in {domain}"
            label = scope.state(pair, label, member, "ZFMISC_1:87") if label else member
        return label

    def _decided(
        self,
        outer: Scope,
        values: Binding,
        value: Term,
        calls: list[_Call],
    ) -> str:
        """That every extension of the function gives the body this same value."""
        own = self.definition
        label, other = outer.names.label(), outer.names.fresh("g", f.FUNCTION)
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
                inner = scope.inner()
                same, reasons = self._equal_arguments(inner, values)
                equation = self._equations(other, value, same)[index]
                inner.thus(text(equation), fact, *reasons)
                scope.say("end;")
        return label

    def _equal_arguments(self, scope: Scope, values: Binding) -> tuple[Binding, list[str]]:
        """Takes any arguments that make the same point. Gives them, and why they are equal."""
        same = self.definition.let_for_all(scope)
        pair = scope.state(f"{self._point(values)} = {self._point(same)}", lead="assume ")
        ours, theirs = list(values.values()), list(same.values())
        reasons = []
        for count in range(len(ours) - 1, 0, -1):
            last = f.equal(ours[count], theirs[count])
            reasons.append(scope.state(text(last), pair, "XTUPLE_0:1"))
            front = f"{tuple_text(ours[:count])} = {tuple_text(theirs[:count])}"
            pair = scope.state(front, pair, "XTUPLE_0:1")
        return same, [*reasons, pair]
