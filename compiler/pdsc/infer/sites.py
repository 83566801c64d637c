"""The places where a clause may be added, and the values that one can name there."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.effects import Effects
from pdsc.frontend.walking import declared_names, walk
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array, Values
from pdsc.symbolic.terms import Term

Loop = tree.While | tree.For
Scope = dict[str, tree.Symbol]
_MOST_NUMBERS = 14


class Spelling(NamedTuple):
    symbol: tree.Symbol
    is_old: bool = False
    is_length: bool = False


class Site:
    """A guess is a formula in the site's variables."""

    def __init__(self, kind: str, node: Loop | tree.Procedure, procedure: tree.Procedure) -> None:
        self.kind = kind  # invariant, requires or ensures
        self.node = node
        self.procedure = procedure
        self.now: dict[tree.Symbol, Term | Array] = {}
        self.old: dict[tree.Symbol, Term | Array] = {}  # where that may differ
        self.spellings: dict[Term, Spelling] = {}
        self.changing: set[Term] = set()  # a guess that names none of these says nothing new
        self.results: list[tree.Symbol] = []
        self.numbers: list[Term] = []  # the most promising first

    @property
    def arrays(self) -> list[Array]:
        return [each for each in self.now.values() if isinstance(each, Array)]

    def add(self, symbol: tree.Symbol, is_changing: bool, has_old: bool) -> None:
        is_array = symbol.kind == "array"
        length = self._variable(Spelling(symbol, is_length=True)) if is_array else None
        value = self._variable(Spelling(symbol))
        self.now[symbol] = Array(value, length) if length else value
        if is_changing:
            self.changing.add(value)
        if has_old:
            value = self._variable(Spelling(symbol, is_old=True))
            self.old[symbol] = Array(value, length) if length else value

    def _variable(self, spelling: Spelling) -> Term:
        is_contents = spelling.symbol.kind == "array" and not spelling.is_length
        term = terms.variable(spelling.symbol.name, terms.ARRAY if is_contents else terms.INTEGER)
        self.spellings[term] = spelling
        return term

    def rank_numbers(self) -> None:
        named = {node.symbol for node in walk(self.node) if isinstance(node, tree.Name)}
        numbers = [term for term in self.spellings if term.sort == terms.INTEGER]
        numbers.sort(key=lambda n: (n not in self.changing, self.spellings[n].symbol not in named))
        self.numbers = numbers[:_MOST_NUMBERS]

    def is_new(self, formula: Term) -> bool:
        return any(term in self.changing for term in terms.subterms([formula]))

    def meanings(self, now: Values, old: Values) -> dict[Term, Term]:
        """What each variable stands for where the names have these values."""
        found = {}
        for term, spelling in self.spellings.items():
            values: Mapping[tree.Symbol, Term | Array] = old if spelling.is_old else now
            value = values[spelling.symbol]
            if isinstance(value, Array):
                value = value.length if spelling.is_length else value.contents
            found[term] = value
        return found


def sites_of(effects: Effects) -> list[Site]:
    found: list[Site] = []
    for name, procedure in effects.procedures.items():
        if name not in effects.executed:
            continue
        scope = {s.name: s for s in effects.globals_used[name] if s.kind != "constant"}
        scope |= {each.name.text: each.name.symbol for each in procedure.parameters}
        found += _contract_sites(effects, procedure, scope)
        for loop, visible in _loops(procedure.body, scope):
            found.append(_loop_site(effects, procedure, loop, visible))
    for site in found:
        site.rank_numbers()
    return found


def _loops(body: list[tree.Statement], outer: Scope) -> Iterator[tuple[Loop, Scope]]:
    scope = dict(outer)
    for statement in body:
        declared = {name.text: name.symbol for name in declared_names(statement)}
        if isinstance(statement, tree.While | tree.For):
            yield statement, scope | declared
            yield from _loops(statement.body, scope | declared)
        elif isinstance(statement, tree.If):
            for block in (*(arm.body for arm in statement.arms), statement.otherwise):
                yield from _loops(block, scope)
        else:
            scope |= declared


def _with_old_values(effects: Effects, procedure: tree.Procedure) -> set[tree.Symbol]:
    """At the start of a run a global's value is a constant, which needs no `old`."""
    parameters = {each.name.symbol for each in procedure.parameters}
    is_start = procedure.name == "main" and not effects.calls.is_recursive("main")
    changed = effects.changed_by(procedure)
    return {s for s in changed if s in parameters or (s.is_global and not is_start)}


def _loop_site(effects: Effects, procedure: tree.Procedure, loop: Loop, scope: Scope) -> Site:
    site = Site("invariant", loop, procedure)
    changed = {*effects.changed_by(loop), *(name.symbol for name in declared_names(loop))}
    with_old = _with_old_values(effects, procedure)
    for symbol in scope.values():
        site.add(symbol, symbol in changed, symbol in with_old)
    return site


def _contract_sites(effects: Effects, procedure: tree.Procedure, scope: Scope) -> Iterator[Site]:
    """A `requires` is never added to a written contract, which it would excuse."""
    name, clauses = procedure.name, procedure.clauses
    is_called = name not in effects.roots or effects.calls.is_recursive(name)
    if effects.is_transparent(name) or tree.stated(clauses, "ensures") or not is_called:
        return
    if not tree.stated(clauses, "requires") and name not in effects.roots:
        entry = Site("requires", procedure, procedure)
        for symbol in scope.values():
            entry.add(symbol, is_changing=True, has_old=False)
        yield entry
    site = Site("ensures", procedure, procedure)
    site.results = _result_symbols(procedure, scope)
    for symbol in site.results:
        site.add(symbol, is_changing=True, has_old=False)
    for symbol in scope.values():
        is_changed = symbol in effects.changes[name]
        if all(symbol.name != result.name for result in site.results):
            site.add(symbol, is_changed, has_old=is_changed)
    yield site


def _result_symbols(procedure: tree.Procedure, scope: Scope) -> list[tree.Symbol]:
    written = tree.stated(procedure.clauses, "returns")
    if written:
        return [each.symbol for each in written if isinstance(each, tree.Name)]
    count = procedure.result_count
    names = ["result"] if count == 1 else [f"result{n + 1}" for n in range(count)]
    while not scope.keys().isdisjoint(names):
        names = [f"the_{name}" for name in names]
    return [tree.Symbol(name, "scalar") for name in names]
