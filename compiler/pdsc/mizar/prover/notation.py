"""Terms and formulas as Mizar text, with no more brackets than they need."""

from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce

from pdsc.mizar.numerals import number
from pdsc.mizar.prover.formulas import (
    FUNCTION,
    NATURAL,
    RELATIONS,
    SEQUENCE,
    chained,
    library_name,
    negated,
)
from pdsc.symbolic.terms import ARRAY, INTEGER, Term

_TYPES = {
    INTEGER: "Integer",
    NATURAL: "Nat",
    ARRAY: "Function of INT,INT",
    SEQUENCE: "FinSequence of INT",
    FUNCTION: "INT-valued Function",
}
# How tightly a term, or a formula, holds together.
_ALONE, _SUM, _PRODUCT, _ATOM = range(4)
_QUANTIFIED, _IMPLIES, _OR, _AND = range(4)
_LONGEST_CHAIN = 10  # the verifier holds 40 operands at once, over all open brackets


def typed(variables: Iterable[Term], word: str = "being") -> str:
    return ", ".join(f"{each.data} {word} {_TYPES[each.sort]}" for each in variables)


def tuple_text(terms: Sequence[Term]) -> str:
    return reduce("[{},{}]".format, map(term_text, terms))


@lru_cache(maxsize=100_000)
def term_text(term: Term, loosest: int = _SUM) -> str:
    level, shown = _term(term)
    return shown if level >= loosest else f"({shown})"


def _term(term: Term) -> tuple[int, str]:
    op, args = term.op, term.args
    match op:
        case "number":
            return _ATOM, number(term.data)
        case "variable":
            return _ATOM, term.data
        case "+" | "-":
            return _SUM, f"{_left(args[0], _SUM)} {op} {term_text(args[1], _PRODUCT)}"
        case "*":
            return _PRODUCT, f"{_left(args[0], _PRODUCT)}*{term_text(args[1], _ATOM)}"
        case "/" | "%":
            word = "div" if op == "/" else "mod"
            return _ATOM, f"({term_text(args[0], _ATOM)} {word} {term_text(args[1], _ATOM)})"
        case "abs":
            return _ATOM, _size(args[0])
        case "apply" if library_name(term):
            return _library_call(library_name(term), args[1:])
        case "apply":
            function, *arguments = args
            is_plain = len(arguments) > 1 or arguments[0].op == "variable"
            shown = tuple_text(arguments) if is_plain else f"({tuple_text(arguments)})"
            return _PRODUCT, f"{function.data}.{shown}"
    name = "V" if op == "cell" else op
    return _ATOM, f"{name}({','.join(map(term_text, args))})"


def _size(term: Term) -> str:
    return f"|.{term_text(term)}.|".replace("|.|.", "|. |.").replace(".|.|", ".| .|")


def _library_call(name: str, args: Sequence[Term]) -> tuple[int, str]:
    match name, args:
        case "gcd", (x, y):
            return _ALONE, f"{term_text(x, _ATOM)} gcd {term_text(y, _ATOM)}"
        case "factorial", (n,):
            return _ALONE, f"{_natural(n)}!"
        case "fib" | "fusc", (n,):
            return _ALONE, f"{name.capitalize()} {_natural(n)}"
        case "power", (x, n):
            return _ALONE, f"{term_text(x, _ATOM)} |^ {_natural(n)}"
        case "sum", (sequence,):
            return _ALONE, f"Sum {term_text(sequence)}"
    word = {"sum": "Sum", "occurrences": "card"}[name]  # see text/library
    return _ATOM, f"{word}({','.join(map(term_text, args))})"


def _natural(term: Term) -> str:
    """The library's functions take a Nat. What they give for a negative number is unspecified."""
    return term_text(term, _ATOM) if _is_of_type_nat(term) else _size(term)


def _is_of_type_nat(term: Term) -> bool:
    """A numeral is left out, so that an instance of a law keeps the law's shape."""
    if term.op not in ("+", "*"):
        return term.sort == NATURAL
    others = [arg for arg in term.args if arg.op != "number" or arg.data < 0]
    return bool(others) and all(map(_is_of_type_nat, others))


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
    level, shown = _formula(formula)
    return shown if level >= loosest else f"({shown})"


def _formula(formula: Term) -> tuple[int, str]:
    op, args = formula.op, formula.args
    if op in RELATIONS:
        sign = "<>" if op == "!=" else op
        return _AND, f"{term_text(args[0], _ALONE)} {sign} {term_text(args[1], _ALONE)}"
    if op == "and":
        return _AND, " & ".join(text(each, _AND) for each in args)
    if _is_implication(formula):
        premise, conclusion = _sides(formula)
        return _IMPLIES, f"{text(premise, _OR)} implies {text(conclusion, _OR)}"
    if op == "or":
        return _OR, " or ".join(text(each, _OR) for each in args)
    if op == "ex":
        return _QUANTIFIED, f"ex {typed(args[:1])} st {text(args[1])}"
    return _QUANTIFIED, _universal(formula)


def _universal(formula: Term) -> str:
    variables = []
    while formula.op == "all":
        variable, formula = formula.args
        variables.append(variable)
    if not _is_implication(formula):
        return f"for {typed(variables)} holds {text(formula)}"
    premise, conclusion = _sides(formula)
    return f"for {typed(variables)} st {text(premise, _OR)} holds {text(conclusion)}"


def _is_implication(formula: Term) -> bool:
    return formula.op == "or" and bool(formula.data)


def joined(claims: Sequence[str]) -> str:
    """The conjunction of claims that are already text."""
    return " & ".join(f"({each})" if each.startswith("for ") else each for each in claims)


def conjunct_text(formula: Term) -> str:
    return text(formula, _AND)


def _sides(implication: Term) -> tuple[Term, Term]:
    """Nothing is folded: an instance must keep the shape of the statement that it is put into."""
    count, args = implication.data, implication.args
    return chained("and", [*map(negated, args[:count])]), chained("or", args[count:])
