"""Formulas as Mizar text, and names that Mizar can read."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce
from importlib.resources import files
from itertools import chain, count
from string import digits

from pdsc.mizar.numerals import number
from pdsc.mizar.prover.formulas import FUNCTION, NATURAL, RELATIONS, named, negated
from pdsc.symbolic.terms import ARRAY, INTEGER, Term, verbatim

_TYPES = {
    INTEGER: "Integer",
    NATURAL: "Nat",
    ARRAY: "Function of INT,INT",
    FUNCTION: "INT-valued Function",
}
_SUM, _PRODUCT, _ATOM = range(3)
_QUANTIFIED, _IMPLIES, _OR, _AND = range(4)
_LONGEST_NAME = 24
_LONGEST_CHAIN = 10  # the verifier holds 40 operands at once, over all open brackets
_OWN_NAMES = ("P", "s", "C", "V", "M", "Z", "O", "W")


class Names:
    """Gives each name once. The source's own are kept, unless Mizar has them as symbols."""

    def __init__(self) -> None:
        symbols = (files("pdsc.mizar") / "text" / "symbols.txt").read_text("ascii")
        self._taken = {*symbols.split(), *_OWN_NAMES}
        self._bound: set[str] = set()
        self._numbers = count(1)

    def bound(self, wish: str, avoided: Sequence[str] = ()) -> str:
        """One that other quantifiers may use too."""
        stem = _plain(wish)
        names = chain([stem], (f"{stem}{number}" for number in count(1)))
        name = next(each for each in names if each not in self._taken and each not in avoided)
        self._bound.add(name)
        return name

    def lasting(self, wish: str, sort: str = INTEGER) -> Term:
        self._taken.add(name := self.bound(wish))
        return named(name, sort)

    def fresh(self, wish: str, sort: str = INTEGER) -> Term:
        return named(self.label(_plain(wish).rstrip(digits)), sort)

    def label(self, stem: str = "A") -> str:
        names = (f"{stem}{number}" for number in self._numbers)
        name = next(each for each in names if each not in self._taken and each not in self._bound)
        self._taken.add(name)
        return name


def _plain(name: str) -> str:
    """Mizar's names have only ASCII letters and digits."""
    joined = re.sub(r"_+(\w)", lambda found: found[1].upper(), name)
    letters = re.sub(r"[^A-Za-z0-9]", "", joined)[:_LONGEST_NAME]
    return letters if letters[:1].isalpha() else f"x{letters}"


def typed(variables: Iterable[Term], word: str = "being") -> str:
    return ", ".join(f"{each.data} {word} {_TYPES[each.sort]}" for each in variables)


def tuple_text(terms: Sequence[Term]) -> str:
    return reduce("[{},{}]".format, map(term_text, terms))


@lru_cache(maxsize=100_000)
def term_text(term: Term, loosest: int = _SUM) -> str:
    op, args = term.op, term.args
    if op == "number":
        return number(term.data)
    if op == "variable":
        return str(term.data)
    if op in ("+", "-"):
        level, text = _SUM, f"{_left(args[0], _SUM)} {op} {term_text(args[1], _PRODUCT)}"
    elif op == "*":
        level, text = _PRODUCT, f"{_left(args[0], _PRODUCT)}*{term_text(args[1], _ATOM)}"
    elif op in ("/", "%"):
        word = "div" if op == "/" else "mod"
        return f"({term_text(args[0], _ATOM)} {word} {term_text(args[1], _ATOM)})"
    elif op == "abs":
        return f"|.{term_text(args[0])}.|".replace("|.|.", "|. |.").replace(".|.|", ".| .|")
    elif op == "apply":
        is_plain = len(args) > 2 or args[1].op == "variable"
        argument = tuple_text(args[1:])
        level, text = _PRODUCT, f"{args[0].data}.{argument if is_plain else f'({argument})'}"
    else:
        return f"{'V' if op == 'cell' else op}({','.join(map(term_text, args))})"
    return text if level >= loosest else f"({text})"


def _left(operand: Term, loosest: int) -> str:
    return term_text(operand, _ATOM if _chain(operand) > _LONGEST_CHAIN else loosest)


@lru_cache(maxsize=100_000)
def _chain(term: Term) -> int:
    """About how many operands it prints with no brackets between them."""
    if term.op not in ("+", "-", "*"):
        return 1
    left, right = map(_chain, term.args)
    return right + (1 if left > _LONGEST_CHAIN else left)


def text(formula: Term, loosest: int = _QUANTIFIED) -> str:
    op, args = formula.op, formula.args
    if op in RELATIONS:
        return f"{term_text(args[0])} {'<>' if op == '!=' else op} {term_text(args[1])}"
    if op == "and":
        level, shown = _AND, " & ".join(text(each, _AND) for each in args)
    elif op == "or" and formula.data:
        premise, conclusion = _sides(formula)
        level, shown = _IMPLIES, f"{text(premise, _OR)} implies {text(conclusion, _OR)}"
    elif op == "or":
        level, shown = _OR, " or ".join(text(each, _OR) for each in args)
    elif op == "ex":
        level, shown = _QUANTIFIED, f"ex {typed(args[:1])} st {text(args[1])}"
    else:
        variables, body = list[Term](), formula
        while body.op == "all":
            variables, body = [*variables, body.args[0]], body.args[1]
        guard = ""
        if body.op == "or" and body.data:
            premise, body = _sides(body)
            guard = f" st {text(premise, _OR)}"
        level, shown = _QUANTIFIED, f"for {typed(variables)}{guard} holds {text(body)}"
    return shown if level >= loosest else f"({shown})"


def conjunct_text(formula: Term) -> str:
    return text(formula, _AND)


def _sides(implication: Term) -> tuple[Term, Term]:
    """Nothing is folded: an instance must keep the shape of the statement that it is put into."""
    count, args = implication.data, implication.args
    return _unfolded("and", [*map(negated, args[:count])]), _unfolded("or", args[count:])


def _unfolded(op: str, parts: Sequence[Term]) -> Term:
    return verbatim(op, *parts) if len(parts) > 1 else parts[0]
