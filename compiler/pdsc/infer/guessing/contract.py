"""Guesses made from what the program says: its clauses and its tests, a little changed."""

from collections.abc import Iterator
from itertools import islice

from pdsc.infer.guessing.evidence import Evidence
from pdsc.infer.guessing.forms import nearby, tidied
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import ZERO, Term, compare

_MOST_VARIANTS = 400  # of one clause


def has_range(formula: Term) -> bool:
    return any(term.op in ("forall", "exists") for term in terms.subterms([formula]))


def from_clauses(evidence: Evidence) -> list[Term]:
    """Each as it stands, and with a variable for one of its fixed numbers."""
    site, phrases = evidence.site, evidence.phrases
    moving = [y for x in site.numbers if x in site.changing for y in nearby(x)]

    def variants(promise: Term) -> Iterator[Term]:
        fillings = list(phrases.filled(promise))
        yield from fillings
        if len(phrases.holes_in(promise)) == 1:
            yield from phrases.filled(promise, moving)
        for formula in fillings:
            for fixed in terms.subterms([formula]):
                if fixed in site.numbers and fixed not in site.changing:
                    yield from (_with_number(formula, fixed, each) for each in moving)

    found: list[Term] = []
    for promise in phrases.promises:
        if not has_range(promise):  # ranges.py has those
            found += map(tidied, islice(variants(promise), _MOST_VARIANTS))
    return evidence.always_true(found)


def clauses_with_ranges(evidence: Evidence) -> list[Term]:
    """As they stand: `result ==> exists ...` may hold all along of the flag that is returned."""
    phrases = evidence.phrases
    promises = filter(has_range, phrases.promises)
    return evidence.always_true(each for promise in promises for each in phrases.filled(promise))


def _with_number(formula: Term, fixed: Term, other: Term) -> Term:
    """The length that goes with an array argument stays."""

    def restored(term: Term) -> Term:
        if term.op != "apply":
            return term
        args = list(term.args)
        for index, arg in enumerate(args[:-1]):
            if arg.sort == terms.ARRAY and args[index + 1] is other:
                args[index + 1] = fixed
        return terms.rebuilt(term, args)

    return terms.rewritten([terms.substituted(formula, {fixed: other})], restored)[0]


def comparisons(evidence: Evidence) -> Iterator[tuple[Term, Term]]:
    """The two sides of each that the site can evaluate."""
    phrases = evidence.phrases
    for term in terms.subterms([*phrases.tests, *phrases.promises]):
        is_comparison = term.op in ("=", "<", "<=") and not term.loose
        if is_comparison and not phrases.holes_in(term):
            yield term.args[0], term.args[1]


def from_tests(evidence: Evidence) -> list[Term]:
    """`while i < n` suggests `i <= n`, and `while i <= n` suggests `i <= n + 1`."""
    found = []
    for left, right in comparisons(evidence):
        for low, high in (left, right), (right, left):
            found += [compare("<=", low, high), compare("<", low, high)]
            found.append(compare("<=", low, terms.plus(high, 1)))
        found += [compare("==", left, right), compare("!=", left, right)]
    return evidence.always_true(map(tidied, found))


def kept_multisets(evidence: Evidence) -> list[Term]:
    """Also while one element is held in a variable, and its place holds another."""
    site = evidence.site
    if not any(term.op == "all" for term in terms.subterms(evidence.phrases.promises)):
        return []
    value = terms.bound("value")

    def count(array: Array) -> Term:
        return terms.library("occurrences", array.contents, ZERO, array.length, value)

    def plus_one(total: Term, element: Term) -> Term:
        return terms.arithmetic("+", total, terms.as_number(compare("==", element, value)))

    found = []
    for symbol, before in site.old.items():
        now = site.now[symbol]
        if not (isinstance(before, Array) and isinstance(now, Array)):
            continue
        kept = terms.for_every_value(value, compare("==", count(now), count(before)))
        if evidence.always_true([kept]):
            found.append(kept)
            continue
        for held in site.numbers:
            for index in (y for x in site.numbers if x in site.changing for y in nearby(x)[:2]):
                spare = terms.select(now.contents, index)
                same = compare("==", plus_one(count(now), held), plus_one(count(before), spare))
                found += evidence.always_true([terms.for_every_value(value, same)])
    return found
