"""What the program itself says, put in a site's variables.

A name that the site lacks, such as `result`, is a hole, which a guess fills with some variable.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product

from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.frontend.walking import calls_in, clauses_in, conjuncts, walk
from pdsc.infer.inputs import landmarks
from pdsc.infer.sites import Site
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array, ClauseEvaluator
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.terms import Term

_MOST_FILLINGS = 150
_MOST_PHRASES = 60  # of one kind


class _Names(Mapping[tree.Symbol, Term | Array]):
    """A name of another procedure means what the site has of that name."""

    def __init__(self, phrases: "Phrases", values: Mapping[tree.Symbol, Term | Array]) -> None:
        self._phrases = phrases
        self._values = values

    def __getitem__(self, symbol: tree.Symbol) -> Term | Array:
        if symbol in self._values:
            return self._values[symbol]
        if symbol not in self._phrases.own_symbols:
            for other, value in self._values.items():
                if (other.name, other.kind) == (symbol.name, symbol.kind):
                    return value
        return self._phrases.hole(symbol)

    def __iter__(self) -> Iterator[tree.Symbol]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


class Phrases:
    def __init__(self, site: Site, functions: Functions) -> None:
        self.site = site
        self.functions = functions
        self.landmarks = landmarks(functions.effects.module)
        self.own_symbols = {n.symbol for n in walk(site.procedure.body) if isinstance(n, tree.Name)}
        self._holes: dict[tree.Symbol, Term | Array] = {}
        self.promises = self._first(self._promises(functions.effects))  # with holes
        self.tests = self._first(self._tests())  # of the procedure's own code; with holes
        self.stores = self._first(self._stores())  # each as an equation; with holes

    def _first(self, formulas: Iterator[Term]) -> list[Term]:
        return list(islice(dict.fromkeys(formulas), _MOST_PHRASES))

    def hole(self, symbol: tree.Symbol) -> Term | Array:
        if symbol not in self._holes:
            if symbol.kind == "array":
                contents = terms.variable(symbol.name, terms.ARRAY)
                self._holes[symbol] = Array(contents, terms.variable(f"len({symbol.name})"))
            else:
                self._holes[symbol] = terms.variable(symbol.name)
        return self._holes[symbol]

    def reader(self, at_return: bool = False) -> ClauseEvaluator:
        """At a return, a number parameter means its value at the entry."""
        site = self.site
        now = dict(site.now)
        if at_return:
            for symbol, value in site.old.items():
                if isinstance(value, Term) and not symbol.is_global:
                    now[symbol] = value
        return ClauseEvaluator(self._apply, _Names(self, now), _Names(self, site.now | site.old))

    def _apply(self, name: str, args: list[Term]) -> Term:
        return terms.ONE if name in self.functions.effects.lemmas else terms.apply(name, args)

    def is_clause(self, node: tree.Expression) -> bool:
        """Whether an expression of the code could stand in a clause."""
        return all(call.callee in self.functions.effects.functions for call in calls_in(node))

    def _promises(self, effects: Effects) -> Iterator[Term]:
        """Of the procedure itself first, and then of the others that run."""
        own = self.site.procedure
        others = [p for p in effects.procedures.values() if p.name in effects.executed]
        for procedure in [own, *(each for each in others if each is not own)]:
            for clause in clauses_in(procedure):
                if clause.kind in ("returns", "decreases"):
                    continue
                for part in conjuncts(clause.values[0]):
                    yield self.reader(at_return=clause.kind == "ensures").truth(part)
                    yield self.reader().truth(part)
            for node in walk(procedure):
                if isinstance(node, tree.Assert) and self.is_clause(node.condition):
                    yield from map(self.reader().truth, conjuncts(node.condition))
        yield from self._spare_functions(effects)

    def _spare_functions(self, effects: Effects) -> Iterator[Term]:
        """One that nothing calls was probably written for an invariant."""
        used = effects.uses.reached_from(effects.roots)
        for name, procedure in effects.procedures.items():
            if name in effects.functions and name not in used:
                args: list[Term] = []
                for parameter in procedure.parameters:
                    hole = self.hole(parameter.name.symbol)
                    args += hole if isinstance(hole, Array) else [hole]
                yield terms.compare("!=", terms.apply(name, args), terms.ZERO)

    def _tests(self) -> Iterator[Term]:
        """Those in the loop first."""
        for node in walk([self.site.node, self.site.procedure]):
            if isinstance(node, tree.Compare) and self.is_clause(node):
                yield self.reader().truth(node)
            elif isinstance(node, tree.For) and self.is_clause(node.stop):
                counter, stop = map(self.reader().value, (node.variable, node.stop))
                yield terms.compare("<", counter, stop)

    def _stores(self) -> Iterator[Term]:
        for node in walk(self.site.node):
            if isinstance(node, tree.Assign) and len(node.targets) == len(node.values):
                for target, value in zip(node.targets, node.values, strict=True):
                    is_clause = self.is_clause(target) and self.is_clause(value)
                    if isinstance(target, tree.Index) and is_clause:
                        yield self.reader().truth(tree.Compare(target, "==", value))
                        yield self.reader().truth(tree.Compare(target, "==", tree.Old(value)))

    def holes_in(self, term: Term) -> list[Term]:
        variables = (each for each in terms.subterms([term]) if each.op == "variable")
        return [each for each in variables if each not in self.site.spellings]

    def filled(self, term: Term, numbers: Sequence[Term] = ()) -> Iterator[Term]:
        """In each way; with the site's numbers, unless others are given."""
        holes = self.holes_in(term)
        options: list[list[dict[Term, Term]]] = []
        for hole in self._holes.values():
            if isinstance(hole, Array) and (hole.contents in holes or hole.length in holes):
                options.append([dict(zip(hole, each, strict=True)) for each in self.site.arrays])
            elif hole in holes:
                options.append([{hole: number} for number in numbers or self.site.numbers])
        for choices in islice(product(*options), _MOST_FILLINGS):
            yield terms.substituted(term, {k: v for each in choices for k, v in each.items()})

    def spelt_out(self, term: Term) -> Term:
        """With each named condition replaced by its body."""

        def body(each: Term) -> Term:
            return self.functions.apply(each.data[0], [*each.args]) if each.op == "apply" else each

        return terms.rewritten([term], body)[0]
