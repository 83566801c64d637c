"""True facts that a solver is slow to find for itself."""

from collections.abc import Iterator
from itertools import islice

from pdsc.symbolic import terms
from pdsc.symbolic.solver import each_impossible
from pdsc.symbolic.terms import ZERO, Term, arithmetic, compare

_LIMIT_FOR_A_BOUND = 20_000
_MOST_CHOICES = 400
_MOST_PRODUCTS = 300
_MOST_RESIDUES = 100


def hints(formulas: list[Term]) -> list[Term]:
    ground = [term for term in terms.subterms(formulas) if not term.loose]
    residues = islice(_residues(ground), _MOST_RESIDUES)
    return [*(hint for term in ground for hint in _hints(term)), *residues]


def _residues(ground: list[Term]) -> Iterator[Term]:
    """Under `% y`, an operand that is `u % y` may be replaced by u; and then a second one."""
    remainders = [term for term in ground if term.op == "%"]
    outers = [x for x in remainders if x.args[1].op != "number" or _has_product(x.args[0])]
    congruent = list(_congruent(outers, ground))
    for premise, outer, other in congruent:
        yield terms.implies(premise, compare("==", outer, other))
    outers = [other for _, _, other in congruent] + outers
    for _ in range(2):
        pairs = [(x, y) for x in outers if x.op == "%" for y in remainders]
        outers = []
        for outer, inner in pairs:
            x, y = outer.args
            if inner is not outer and inner.args[1] is y and x.op in ("+", "-", "*"):
                for operand, other in _replacements(x, inner.args[0]):
                    if operand.op == "library":  # its laws say what it is congruent to
                        continue
                    outers.append(arithmetic("%", other, y))
                    premise = terms.every(compare("!=", y, ZERO), compare("==", operand, inner))
                    yield terms.implies(premise, compare("==", outer, outers[-1]))


def _congruent(remainders: list[Term], ground: list[Term]) -> Iterator[tuple[Term, Term, Term]]:
    """Each `u % y == v % y`, with a remainder by y that has u as an operand, and that with v."""
    for equation in ground:
        if equation.op != "=" or any(side.op != "%" for side in equation.args):
            continue
        (old, y), (new, divisor) = (side.args for side in equation.args)
        for outer in remainders:
            if outer.args[1] is y is divisor and outer.args[0] is not old:
                for operand, other in _replacements(outer.args[0], new):
                    if operand is old:
                        yield equation, outer, arithmetic("%", other, y)


def _replacements(x: Term, new: Term, depth: int = 3) -> Iterator[tuple[Term, Term]]:
    """Each operand of the sums and products in x, and what x is with `new` in that place."""
    if x.op in ("+", "-", "*") and depth:
        left, right = x.args
        for operand, other in _replacements(left, new, depth - 1):
            yield operand, arithmetic(x.op, other, right)
        for operand, other in _replacements(right, new, depth - 1):
            yield operand, arithmetic(x.op, left, other)
    elif x.op != "number":
        yield x, new


def _has_product(x: Term) -> bool:
    return any(map(terms.is_nonlinear, terms.subterms([x])))


def _hints(term: Term) -> Iterator[Term]:
    if term.op == "ite" and term.args[1].op == term.args[2].op == "number":
        low, high = sorted(term.args[1:], key=lambda arg: arg.data)
        yield terms.every(compare("<=", low, term), compare("<=", term, high))
    elif term.op in ("/", "%") and term.args[1].op != "number":
        x, y = term.args
        quotient, rest = arithmetic("/", x, y), arithmetic("%", x, y)
        is_nonzero = compare("!=", y, ZERO)
        whole = arithmetic("+", arithmetic("*", quotient, y), rest)
        yield terms.implies(is_nonzero, compare("==", x, whole))
        yield terms.implies(terms.within(x, ZERO, y), compare("==", rest, x))
        yield terms.implies(compare("<", ZERO, y), terms.within(rest, ZERO, y))
        if split := _as_multiple(x, y):
            factor, other = split
            yield terms.implies(
                is_nonzero,
                terms.every(
                    compare("==", quotient, arithmetic("+", factor, arithmetic("/", other, y))),
                    compare("==", rest, arithmetic("%", other, y)),
                ),
            )


def _as_multiple(x: Term, y: Term, depth: int = 8) -> tuple[Term, Term] | None:
    """k and r such that x is k * y + r, if y stands in x as a factor."""
    if x is y:
        return terms.ONE, ZERO
    if x.op not in ("+", "-", "*") or not depth:
        return None
    left, right = (_as_multiple(arg, y, depth - 1) for arg in x.args)
    if x.op == "*":
        split, other = (left, x.args[1]) if left else (right, x.args[0])
        if split is None:
            return None
        return _times(split[0], other), _times(split[1], other)
    if not (left or right):
        return None
    left, right = left or (ZERO, x.args[0]), right or (ZERO, x.args[1])
    return arithmetic(x.op, left[0], right[0]), arithmetic(x.op, left[1], right[1])


def _times(term: Term, factor: Term) -> Term:
    return ZERO if term is ZERO else arithmetic("*", term, factor)


def joins_in(formulas: list[Term]) -> list[Term]:
    ground = (term for term in terms.subterms(formulas) if not term.loose)
    return [term for term in ground if term.op == "ite" and term.sort == terms.INTEGER]


def bounds_at_joins(formulas: list[Term]) -> list[Term]:
    """How each joined value compares with its two sides, where its own condition decides that.

    With these a chain of branches is one sum, and its paths need not be tried one by one.
    """
    guesses, tests = [], []
    for term in joins_in(formulas)[:_MOST_CHOICES]:
        if term.args[1].op == term.args[2].op == "number":
            continue  # `hints` bounds it
        for side in dict.fromkeys((*term.args[1:], ZERO)):
            for sign in "<=", ">=":
                guesses.append(compare(sign, term, side))
                tests.append(terms.negation(_with_earlier_joins_unknown(guesses[-1], term)))
    verdicts = each_impossible(tests, _LIMIT_FOR_A_BOUND) if tests else []
    return [guess for guess, holds in zip(guesses, verdicts, strict=True) if holds]


def with_joins_unknown(formulas: list[Term]) -> list[Term]:
    """If these have no solution, nor have the originals."""
    unknowns = {join: terms.variable("") for join in joins_in(formulas)}
    return [terms.substituted(terms.every(*formulas), unknowns)]


def with_products_opaque(formulas: list[Term], laws: list[Term]) -> list[Term]:
    """Products are multiplied out over sums and joins, and are then an unknown function.

    So is division by an unknown. What is left is linear, and so decidable. If it has no solution,
    nor have the originals.
    """
    bodies = dict(_equations(laws)[::-1])
    products: dict[Term, None] = {}
    budget = _MOST_PRODUCTS

    def times(x: Term, y: Term) -> Term:
        nonlocal budget
        if "number" in (x.op, y.op):
            return arithmetic("*", x, y)
        budget -= 1
        for one, other in (x, y), (y, x):
            if budget <= 0:
                break
            if one.op in ("+", "-"):
                return arithmetic(one.op, *(times(arg, other) for arg in one.args))
            if one.op == "ite":
                return terms.choice(one.args[0], *(times(arg, other) for arg in one.args[1:]))
            if one.op == "*":
                factor, rest = sorted(one.args, key=lambda arg: arg.op != "number")
                return arithmetic("*", factor, times(rest, other))
        product = terms.apply("*", (x, y))
        products[product] = None
        return product

    def hidden(term: Term) -> Term:
        if term.op == "*":
            return times(*term.args)
        if term.op in ("/", "%") and term.args[1].op != "number":
            return terms.apply(term.op, term.args)
        return term

    def opaque(roots: list[Term]) -> list[Term]:
        return terms.rewritten(roots, hidden)

    known = opaque(formulas)
    multiples = _multiples(known)
    unfolded = dict(zip(opaque([*bodies]), opaque([*bodies.values()]), strict=True))
    for product in [each for each in products if not each.loose]:
        for one, other in product.args, product.args[::-1]:
            if one in unfolded:
                is_body = compare("==", one, unfolded[one])
                known.append(
                    terms.implies(is_body, compare("==", product, times(unfolded[one], other)))
                )
    for product in [each for each in products if not each.loose]:
        for one, other in product.args, product.args[::-1]:
            if one in products:
                first, second = one.args
                known.append(compare("==", product, times(first, times(second, other))))
            for multiple in multiples.get(one, ()):
                is_equal = compare("==", one, multiple)
                is_scaled = compare("==", product, times(multiple, other))
                known.append(terms.implies(is_equal, is_scaled))
    for product in (each for each in products if not each.loose):
        known.append(compare("==", product, terms.apply("*", product.args[::-1])))
        for one, other in product.args, product.args[::-1]:
            for value, result in (ZERO, ZERO), (terms.ONE, other):
                known.append(
                    terms.implies(compare("==", one, value), compare("==", product, result))
                )
    return known


def _equations(laws: list[Term]) -> list[tuple[Term, Term]]:
    found = (term.args for term in terms.subterms(laws) if term.op == "=" and not term.loose)
    return [(left, right) for left, right in found if left.op == "apply"]


def _multiples(formulas: list[Term]) -> dict[Term, list[Term]]:
    """What the formulas equate each call of the library with, such as twice another."""
    found: dict[Term, list[Term]] = {}
    for term in (each for each in terms.subterms(formulas) if not each.loose):
        if term.op == "=" and term.args[0].op == "library" and term.args[1].op == "*":
            found.setdefault(term.args[0], []).append(term.args[1])
    return found


def _with_earlier_joins_unknown(formula: Term, join: Term) -> Term:
    earlier: dict[Term, Term] = {}
    pending, seen = list(join.args), set[Term]()
    while pending:
        if (term := pending.pop()) not in seen:
            seen.add(term)
            if term.op == "ite" and not term.loose:  # under a quantifier it has many values
                earlier[term] = terms.variable("", term.sort)
            else:
                pending += term.args
    return terms.substituted(formula, earlier)
