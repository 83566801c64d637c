"""The expressions of `print`, `display`, `watch` and `break … if`: the language's, and cells."""

import operator
import re
from collections.abc import Callable

from scmvm.inspect.debugger.values import CommandError, Constant, Location, Values
from scmvm.inspect.frames import Activation
from scmvm.machines.model import Value, divide
from scmvm.numerals import parse_integer
from scmvm.objectfile.operands import NUMBER_NAMES
from scmvm.text import plain_minus, quote

Evaluation = Callable[[Activation], Location | Constant]

_TOKEN = re.compile(r"(?:dl\s*\.|intpos\s)\s*[0-9]+|\$pc|\w+|[=!<>]=|&&|\|\||\S")
_FORMS = "write an expression of variables (n, a[i], len(a)) and cells (dl.5, SBP, (SBP,2))"
_MOST_TOKENS = 200  # which also bounds the recursion
# How tightly each kind of operator binds, loosest first.
_OR, _AND, _NOT, _COMPARE, _SUM, _PRODUCT, _NEGATE = range(7)
_BINARY: dict[str, tuple[int, Callable[[Value, Value], Value]]] = {
    "==": (_COMPARE, operator.eq),
    "!=": (_COMPARE, operator.ne),
    "<": (_COMPARE, operator.lt),
    "<=": (_COMPARE, operator.le),
    ">": (_COMPARE, operator.gt),
    ">=": (_COMPARE, operator.ge),
    "+": (_SUM, operator.add),
    "-": (_SUM, operator.sub),
    "*": (_PRODUCT, operator.mul),
    "/": (_PRODUCT, lambda x, y: divide(x, y)[0]),
    "%": (_PRODUCT, lambda x, y: divide(x, y)[1]),
}
_LOGICAL = {"or": _OR, "||": _OR, "and": _AND, "&&": _AND}
_BUILT_INS: dict[str, Callable[..., Value]] = {"abs": abs, "min": min, "max": max}
_IN_EVERY_RING = ("==", "!=", "+", "-", "*")


class Expression:
    """Read once. It raises CommandError when it is read, and when it cannot be evaluated."""

    def __init__(self, text: str, values: Values) -> None:
        self.text = text
        self.names: list[str] = []  # of its variables
        self._values = values
        self._tokens = _TOKEN.findall(plain_minus(text))[::-1]  # the next is the last
        if len(self._tokens) > _MOST_TOKENS:
            raise CommandError(f"an expression has at most {_MOST_TOKENS} names and symbols")
        self.locate = self._binary(_OR)
        if self._tokens:
            raise self._unreadable()

    def is_true(self, where: Activation) -> bool:
        return self._truth(self.locate, where)

    def _truth(self, part: Evaluation, where: Activation) -> bool:
        return bool(self._values.number(part(where)) != self._values.constant(0).value)

    def _unreadable(self) -> CommandError:
        advice = "write '==' to compare" if self._next == "=" else _FORMS
        return CommandError(f"cannot read {quote(self.text)}: {advice}")

    @property
    def _next(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _take(self, token: str) -> bool:
        if self._next != token:
            return False
        self._tokens.pop()
        return True

    def _expect(self, token: str) -> None:
        if not self._take(token):
            raise self._unreadable()

    def _binary(self, loosest: int) -> Evaluation:
        left, tightest = self._unary(loosest), _PRODUCT
        while True:
            symbol = self._next
            level = _BINARY[symbol][0] if symbol in _BINARY else _LOGICAL.get(symbol, -1)
            if not loosest <= level <= tightest:
                return left
            self._tokens.pop()
            right = self._binary(level + 1)
            tightest = level - 1 if level == _COMPARE else level  # comparisons do not chain
            if symbol in _BINARY:
                left = self._applied(symbol, _BINARY[symbol][1], left, right)
            else:
                left = self._logical(any if level == _OR else all, left, right)

    def _unary(self, loosest: int) -> Evaluation:
        if loosest <= _NOT and self._take("not"):
            return self._applied("==", operator.eq, self._binary(_NOT), self._literal(0))
        if self._take("-"):
            return self._applied("-", operator.sub, self._literal(0), self._unary(_NEGATE))
        return self._primary()

    def _primary(self) -> Evaluation:
        values = self._values
        if self._take("("):
            return self._bracketed()
        word = self._next
        if not re.match(r"[\w$]", word) or word in (*_LOGICAL, "not"):
            raise self._unreadable()
        self._tokens.pop()
        if word in ("true", "false"):
            return self._literal(int(word == "true"))
        if re.fullmatch("[0-9][0-9_]*", word):
            return self._literal(parse_integer(word))
        if word in ("len", *_BUILT_INS) and self._take("("):
            return self._call(word)
        if (cell := values.cell(word)) is not None:
            return lambda _: Location(cell)
        if not values.procedures_with(word):
            if word in ("IC", "$pc"):
                return lambda _: Constant(values.ic, is_plain=True)
            if word in NUMBER_NAMES:
                return self._literal(NUMBER_NAMES[word])
        if self._next == "(":
            raise CommandError(f"cannot call {quote(word)}: only len, abs, min and max are known")
        values.require_variable(word)
        self.names.append(word)
        if not self._take("["):
            return lambda where: values.place_of(values.variable(word, where.position), where)
        index = self._binary(_OR)
        self._expect("]")
        return lambda where: values.element(word, values.number(index(where)), where)

    def _bracketed(self) -> Evaluation:
        """An expression in brackets, or a cell such as (SBP,2)."""
        names_cell = self._values.cell(self._next) is not None
        first = self._binary(_OR)
        if not (names_cell and self._values.has_addresses and self._take(",")):
            self._expect(")")
            return first
        address = self._applied("+", operator.add, first, self._binary(_SUM))
        self._expect(")")
        return lambda where: Location(abs(int(self._values.number(address(where)))))

    def _call(self, function: str) -> Evaluation:
        name = self._next
        arguments = [self._binary(_OR)]
        while self._take(","):
            arguments.append(self._binary(_OR))
        self._expect(")")
        if function in ("len", "abs") and len(arguments) != 1:
            raise CommandError(f"{function} takes one argument")
        if function in ("min", "max") and len(arguments) < 2:
            raise CommandError(f"{function} takes two arguments or more")
        if function == "len":
            return lambda where: Constant(self._values.length(name, arguments[0](where)))
        return self._applied(function, _BUILT_INS[function], *arguments)

    def _literal(self, number: int) -> Evaluation:
        return lambda _: self._values.constant(number)

    def _logical(self, combine: Callable[..., bool], *parts: Evaluation) -> Evaluation:
        return lambda where: self._values.constant(
            combine(self._truth(part, where) for part in parts)
        )

    def _applied(self, name: str, function: Callable[..., Value], *parts: Evaluation) -> Evaluation:
        values = self._values
        if name not in _IN_EVERY_RING and not values.are_integers:
            raise CommandError(f"a ring has no {quote(name)}")

        def evaluate(where: Activation) -> Constant:
            result = function(*(values.number(part(where)) for part in parts))
            return values.constant(result) if isinstance(result, bool) else Constant(result)

        return evaluate
