"""A guess as the text of a clause."""

from functools import reduce

from pdsc.frontend import tree
from pdsc.infer.sites import Site
from pdsc.symbolic import terms
from pdsc.symbolic.terms import ONE, ZERO, Term

_SIGNS = {"=": "==", "<": "<", "<=": "<="}
_NEGATED = {"=": "!=", "<": ">=", "<=": ">"}
_MIRRORED = {"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
_INDEX_NAMES = "kjpqrstuvw"


class Unsayable(Exception):
    """No clause here can say it, as when an old array is read at a parameter's new value."""


class Wording:
    def __init__(self, site: Site, procedures: set[str]) -> None:
        self.site = site
        self.procedures = procedures  # these hide the built-in functions of their names
        self._bound: dict[Term, str] = {}
        self._is_in_old = False

    def expression(self, term: Term) -> tree.Expression:
        op, args = term.op, term.args
        if self._is_old(term) and not self._is_in_old:
            self._is_in_old = True
            try:
                return tree.Old(self.expression(term))
            finally:
                self._is_in_old = False
        match op:
            case "number":
                number = tree.Number(abs(term.data))
                return number if term.data >= 0 else tree.Negate(number)
            case "true" | "false":
                return tree.Name(op)
            case "bound":
                return tree.Name(self._bound[term])
            case "variable":
                name = self._name(term)
                return tree.Length(name) if self.site.spellings[term].is_length else name
            case "select":
                return tree.Index(self._name(args[0]), self.expression(args[1]))
            case "-" if args[0] is ZERO:
                return tree.Negate(self.expression(args[1]))
            case "+" | "-" | "*" | "/" | "%":
                left, right = map(self.expression, args)
                return tree.Arithmetic(left, [tree.Term(op, right)])
            case "abs" | "min" | "max" if op not in self.procedures:
                return tree.BuiltIn(op, [self.expression(arg) for arg in args])
            case "ite" if args[1:] == (ONE, ZERO):
                return self.expression(args[0])
            case "apply":
                return tree.Call(term.data[0], self._arguments(args))
            case "library":
                return tree.LibraryCall(term.data, self._library_arguments(args))
        return self._formula(term)

    def _formula(self, term: Term) -> tree.Expression:
        op, args = term.op, term.args
        match op:
            case "=" | "<" | "<=":
                return self._comparison(_SIGNS[op], *args)
            case "not" if args[0].op in _NEGATED:
                left, right = args[0].args
                if args[0].op == "=" and left.op == "apply" and right is ZERO:
                    return self.expression(left)  # a named condition
                return self._comparison(_NEGATED[args[0].op], left, right)
            case "not":
                return tree.Not(self.expression(args[0]))
            case "and" | "or":
                return tree.Logical(op, [self.expression(arg) for arg in args])
            case "=>":
                return tree.Implies(*map(self.expression, args))
            case "forall" | "exists":
                return self._quantified(term)
            case "all" if args[1].op == "=":
                one, other = map(self._multiset, args[1].args)
                return tree.Compare(one, "==", other)
        raise Unsayable

    def _comparison(self, sign: str, left: Term, right: Term) -> tree.Expression:
        if left.op == "number":
            sign, left, right = _MIRRORED[sign], right, left
        return tree.Compare(self.expression(left), sign, self.expression(right))

    def _quantified(self, term: Term) -> tree.Expression:
        each, start, stop, claim = term.args
        taken = {*self._bound.values(), *(symbol.name for symbol in self.site.now)}
        name = next((name for name in _INDEX_NAMES if name not in taken), None)
        if name is None or each in self._bound:
            raise Unsayable
        is_inclusive = stop.op == "+" and stop.args[1] is ONE
        ends = self.expression(start), self.expression(stop.args[0] if is_inclusive else stop)
        self._bound[each] = name
        try:
            body = self.expression(claim)
        finally:
            del self._bound[each]
        return tree.Quantified(term.op, tree.Name(name), *ends, is_inclusive, body)

    def _multiset(self, count: Term) -> tree.Expression:
        if count.op == "+":
            parts = map(self._multiset, count.args)
            return reduce(lambda x, y: tree.Arithmetic(x, [tree.Term("+", y)]), parts)
        if count.op == "library":
            return self.expression(terms.library("multiset", *count.args[:-1]))
        if count.op == "ite" and count.args[0].op == "=":
            return self.expression(terms.library("multiset", count.args[0].args[0]))
        raise Unsayable

    def _is_old(self, term: Term) -> bool:
        """Whether it must stand inside `old`: it is an old number, or reads an old array."""
        read = [term, *(arg for arg in term.args if arg.sort == terms.ARRAY)]
        spellings = (self.site.spellings.get(each) for each in read)
        return any(each is not None and each.is_old for each in spellings)

    def _name(self, variable: Term) -> tree.Name:
        if variable not in self.site.spellings:
            raise Unsayable
        symbol, is_old, is_length = self.site.spellings[variable]
        if self._is_in_old and not is_old:
            parameters = [each.name.symbol for each in self.site.procedure.parameters]
            is_local_array = symbol.kind == "array" and not symbol.is_global
            is_local_array = is_local_array and symbol not in parameters
            is_changed = symbol in self.site.old or (
                symbol.is_global and variable in self.site.changing
            )
            if is_local_array or (is_changed and not is_length):
                raise Unsayable
        name = tree.Name(symbol.name)
        name.symbol = symbol
        return name

    def _length_of(self, contents: Term) -> Term | None:
        symbol = self._name(contents).symbol
        array = self.site.now[symbol]
        return None if isinstance(array, Term) else array.length

    def _arguments(self, args: tuple[Term, ...]) -> list[tree.Expression]:
        """An array's contents are followed by its length, which is not written."""
        written = []
        rest = iter(args)
        for arg in rest:
            written.append(self.expression(arg))
            if arg.sort == terms.ARRAY and next(rest) is not self._length_of(arg):
                raise Unsayable
        return written

    def _library_arguments(self, args: tuple[Term, ...]) -> list[tree.Expression]:
        if args[0].sort == terms.ARRAY and args[1:] == (ZERO, self._length_of(args[0])):
            args = args[:1]
        return [self.expression(arg) for arg in args]
