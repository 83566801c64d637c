"""Formulas as SMT-LIB text. Names are numbers in order of appearance, so that a verdict depends on
the formula alone, and not on the rest of the program or on what was asked before.
"""

from collections.abc import Iterable

from pdsc.symbolic import terms
from pdsc.symbolic.terms import Term
from scmvm.numerals import format_integer

# SMT-LIB's own div and mod keep the remainder positive, and say nothing of a zero divisor.
_PRELUDE = """\
(define-fun floor-div ((x Int) (y Int)) Int
  (ite (> y 0) (div x y) (ite (< y 0) (div (- x) (- y)) 0)))
(define-fun floor-mod ((x Int) (y Int)) Int
  (ite (> y 0) (mod x y) (ite (< y 0) (- (mod (- x) (- y))) 0)))
(define-fun size ((x Int)) Int (ite (< x 0) (- x) x))
(define-fun lesser ((x Int) (y Int)) Int (ite (< y x) y x))
(define-fun greater ((x Int) (y Int)) Int (ite (< x y) y x))
"""
_SYMBOLS = {"/": "floor-div", "%": "floor-mod", "abs": "size", "min": "lesser", "max": "greater"}


class Script:
    def __init__(self) -> None:
        self.lines = [_PRELUDE]
        self._names: dict[Term, str] = {}
        self._functions: dict[object, str] = {}
        self._seen: set[Term] = set()

    def names(self, roots: Iterable[Term]) -> list[str]:
        """Defines the terms, which have no loose variable."""
        roots = list(roots)
        for term in terms.subterms(roots, self._seen):
            name = self._names[term] = self._constant(term) or f"t{len(self._names)}"
            if term.op == "variable":
                self.lines.append(f"(declare-const {name} {term.sort})")
            elif term.op in ("apply", "library") and term.data not in self._functions:
                self._functions[term.data] = f"f{len(self._functions)}"
                sorts = " ".join(arg.sort for arg in term.args)
                self.lines.append(f"(declare-fun {self._functions[term.data]} ({sorts}) Int)")
            if (term.args or term.op == "apply") and not term.loose:
                self.lines.append(f"(define-const {name} {term.sort} {self._text(term)})")
        return [self._names[root] for root in roots]

    def add(self, formulas: Iterable[Term]) -> None:
        names = self.names(formulas)
        self.lines += (f"(assert {name})" for name in names)

    def _constant(self, term: Term) -> str:
        if term.op == "number":
            digits = format_integer(abs(term.data))
            return digits if term.data >= 0 else f"(- {digits})"
        if term.op == "zeros":
            return f"((as const {terms.ARRAY}) 0)"
        return term.op if term.op in ("true", "false") else ""

    def _text(self, term: Term) -> str:
        args = [self._names[arg] for arg in term.args]
        if term.op == "axiom":
            variables = " ".join(f"({self._names[v]} {v.sort})" for v in term.args[:-2])
            body = self._under_quantifier(term, args[-1])
            return f"(forall ({variables}) (! {body} :pattern ({self._text(term.args[-2])})))"
        if term.op in ("forall", "exists"):
            each, start, stop, claim = args
            join = "=>" if term.op == "forall" else "and"
            body = f"({join} (and (<= {start} {each}) (< {each} {stop})) {claim})"
            return f"({term.op} (({each} Int)) {self._under_quantifier(term, body)})"
        if term.op == "all":
            return f"(forall (({args[0]} Int)) {self._under_quantifier(term, args[1])})"
        if term.op in ("apply", "library"):
            symbol = self._functions[term.data]
        else:
            symbol = _SYMBOLS.get(term.op, term.op)
        return f"({symbol} {' '.join(args)})" if args else symbol

    def _under_quantifier(self, binder: Term, body: str) -> str:
        """With a `let` for each subterm that has the binder's variables, and no inner ones."""
        own = frozenset(binder.own_variables)
        visible = own | binder.loose
        inner = [
            f"(let (({self._names[term]} {self._text(term)})) "
            for term in terms.subterms(binder.args[-1:])
            if term.args and term.loose & own and term.loose <= visible
        ]
        return "".join(inner) + body + ")" * len(inner)
