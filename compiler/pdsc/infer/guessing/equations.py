"""Polynomial equations, as the null space of the monomials' values in the states.

Monomials are taken simplest first. One that is a combination of earlier ones gives an equation, and
its multiples are then left out, as their equations would follow. The elimination is modulo a
prime; each equation is then checked exactly.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from importlib import import_module
from itertools import combinations_with_replacement, islice, product
from math import isqrt, lcm, prod
from typing import Any

from pdsc.infer.guessing.evidence import Evidence, column
from pdsc.infer.guessing.forms import equals_zero, nearby, size, tidied
from pdsc.infer.runs import State
from pdsc.symbolic import terms
from pdsc.symbolic.polynomials import Monomial, Polynomial, expanded
from pdsc.symbolic.terms import Term

Columns = dict[Term, list[int]]
_PRIME = (1 << 61) - 1
_MOST_MONOMIALS = 330
_STATES_FOR_A_MONOMIAL = 1.5  # with fewer, chance gives equations
_MOST_TERMS = 9  # of an equation
_HIGHEST_DEGREE = 4
_HIGHEST_IN_ONE_VARIABLE = 8
_MOST_VARIANTS = 1000  # of one call
_MOST_CALLS = 40
_STATES_FOR_CALLS = 250
_COST_OF_AN_ENTRY = 4  # of a matrix


def linear_equations(evidence: Evidence, states: list[State]) -> Iterator[Term]:
    columns = _columns(evidence, states)
    for subject, total in _dependencies([(), *((x,) for x in columns)], columns):
        yield equals_zero(total, subject)


def _columns(evidence: Evidence, states: list[State]) -> Columns:
    """A later one is put in terms of earlier ones: a total in terms of its counter."""
    site = evidence.site
    columns = {x: column(x, states) for x in site.numbers[::-1]}
    order = sorted(columns, key=lambda x: (x in site.changing, sum(map(abs, columns[x]))))
    return {x: columns[x] for x in order}


def polynomial_equations(evidence: Evidence) -> Iterator[Term]:
    columns = _columns(evidence, evidence.states)
    for subject, _ in list(_dependencies([(), *((x,) for x in columns)], columns)):
        del columns[subject[0]]
    yield from _in_one_variable(columns)
    subjects: list[Monomial] = []
    monomials: list[Monomial] = [(), *((x,) for x in columns)]
    most = min(_MOST_MONOMIALS, len(evidence.states) / _STATES_FOR_A_MONOMIAL)
    for degree in range(2, _HIGHEST_DEGREE + 1):
        for monomial in combinations_with_replacement(columns, degree):
            if not any(_divides(subject, monomial) for subject in subjects):
                monomials.append(monomial)
        if len(monomials) > most:
            return
        evidence.budget.spend(_COST_OF_AN_ENTRY * len(monomials) * len(evidence.states))
        for subject, total in list(_dependencies(monomials, columns)):
            subjects.append(subject)
            monomials.remove(subject)
            yield equals_zero(total, _lone_variable(total) or subject)


def _in_one_variable(columns: Columns) -> Iterator[Term]:
    """Such as `x == n * n * n`. It takes such an x out of the columns."""
    for x, n in product(list(columns), repeat=2):
        if x is n or x not in columns or n not in columns:
            continue
        degree = min(_HIGHEST_IN_ONE_VARIABLE, len(set(columns[n])) - 3)
        if len(set(zip(columns[x], columns[n], strict=True))) > len(set(columns[n])):
            continue  # it is no function of n
        powers: list[Monomial] = [(n,) * each for each in range(degree + 1)]
        for subject, total in _dependencies([*powers, (x,)], columns):
            if subject == (x,):
                del columns[x]
                yield equals_zero(total, subject)


def function_equations(evidence: Evidence) -> Iterator[Term]:
    """Between calls like those of the contract, each perhaps times a variable."""
    states = evidence.states[:_STATES_FOR_CALLS]
    for calls in _calls_like_the_contracts(evidence):
        columns = _columns(evidence, states)
        for subject, _ in list(_dependencies([(), *((x,) for x in columns)], columns)):
            del columns[subject[0]]
        plain = list(columns)
        changing = [x for x in plain if x in evidence.site.changing]
        fixed = [x for x in plain if x not in changing]
        for call in calls:
            values = list(_defined_values(evidence, call, states))
            if len(values) == len(states) and len(set(values)) > 1:
                columns[call] = values
        known = [call for call in calls if call in columns]
        monomials: list[Monomial] = [(), *((x,) for x in [*fixed, *known, *changing])]
        for subject, total in list(_dependencies(monomials, columns)):
            monomials.remove(subject)
            yield equals_zero(total, subject)
        monomials += [(x, call) for call in known for x in changing if (call,) in monomials]
        if len(monomials) * _STATES_FOR_A_MONOMIAL <= len(states):
            for subject, total in _dependencies(monomials, columns):
                if any(len(monomial) == 1 and monomial[0] in known for monomial in total):
                    yield equals_zero(total, subject)


def _defined_values(evidence: Evidence, call: Term, states: list[State]) -> Iterator[int]:
    """Up to the first state where it has none."""
    for state in states:
        value = evidence.value(call, state)
        if value is None:
            return
        yield value


def _calls_like_the_contracts(evidence: Evidence) -> Iterator[list[Term]]:
    """For each function, its calls with variables for some of the arguments; the simplest first."""
    site, phrases = evidence.site, evidence.phrases
    moving = [x for x in site.numbers if x in site.changing or site.kind == "ensures"]
    groups: dict[object, list[Term]] = {}
    for call in terms.subterms(phrases.promises):
        if call.op not in ("apply", "library"):
            continue
        for written in islice(phrases.filled(call), len(site.numbers)):
            options = []
            for index, arg in enumerate(written.args):
                is_length = call.op == "apply" and written.args[index - 1].sort == terms.ARRAY
                is_fixed = arg.sort == terms.ARRAY or (is_length and index > 0)
                options.append(
                    [arg] if is_fixed else [arg, *(y for x in moving for y in nearby(x))]
                )
            choices = (args for args in product(*options) if _are_apart(args))
            variants = (terms.rebuilt(written, list(args)) for args in choices)
            ground = (each for each in islice(variants, _MOST_VARIANTS) if not each.loose)
            groups.setdefault(call.data, []).extend(ground)
    for calls in groups.values():
        distinct = dict.fromkeys(map(tidied, calls))
        yield sorted(distinct, key=lambda call: (site.is_new(call), size(call)))[:_MOST_CALLS]


def _are_apart(args: Sequence[Term]) -> bool:
    """A call such as `gcd(x, x)` obeys laws of its own, which tell nothing of the program."""
    unknowns = [frozenset(expanded(arg)) - {()} for arg in args]
    unknowns = [each for each in unknowns if each]
    return len(set(unknowns)) == len(unknowns)


def _lone_variable(total: Polynomial) -> Monomial | None:
    """One that the equation can be solved for."""
    for monomial, factor in total.items():
        is_plain = len(monomial) == 1 and abs(factor) == 1
        if is_plain and sum(monomial[0] in other for other in total) == 1:
            return monomial
    return None


def _divides(small: Monomial, large: Monomial) -> bool:
    return all(small.count(x) <= large.count(x) for x in small)


def _dependencies(
    monomials: Sequence[Monomial], columns: Columns
) -> Iterator[tuple[Monomial, Polynomial]]:
    """Each monomial that depends on earlier ones, with the polynomial that is then 0."""
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    if not rows:
        return
    flint: Any = import_module("flint")
    entries = [prod(row[x] for x in each) % _PRIME for row in rows for each in monomials]
    echelon, rank = flint.nmod_mat(len(rows), len(monomials), entries, _PRIME).rref()
    pivots: list[Monomial] = []
    for place, monomial in enumerate(monomials):
        if len(pivots) < rank and int(echelon[len(pivots), place]):
            pivots.append(monomial)
            continue
        residues = {pivot: int(echelon[row, place]) for row, pivot in enumerate(pivots)}
        factors = {pivot: -_fraction(each) for pivot, each in residues.items() if each}
        if len(factors) >= _MOST_TERMS:
            continue
        scale = lcm(*(each.denominator for each in factors.values()))
        total = {monomial: scale} | {pivot: int(scale * each) for pivot, each in factors.items()}
        values = (sum(f * prod(row[x] for x in m) for m, f in total.items()) for row in rows)
        if not any(values):
            yield monomial, total


def _fraction(residue: int) -> Fraction:
    """The small fraction that is this modulo the prime, by Euclid's algorithm."""
    rest, next_rest = _PRIME, residue
    factor, next_factor = 0, 1
    while next_rest > isqrt(_PRIME // 2):
        quotient = rest // next_rest
        rest, next_rest = next_rest, rest - quotient * next_rest
        factor, next_factor = next_factor, factor - quotient * next_factor
    return Fraction(next_rest, next_factor)
