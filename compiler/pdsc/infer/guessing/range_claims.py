"""What might be claimed of the element at an index, or of the elements at two."""

from collections.abc import Iterator
from itertools import islice

from pdsc.infer.guessing.evidence import Evidence
from pdsc.infer.guessing.forms import denial, tidied
from pdsc.symbolic import terms
from pdsc.symbolic.expressions import Array
from pdsc.symbolic.terms import Term, compare, select

FIRST, SECOND = terms.bound("k"), terms.bound("j")
_MOST_FILLINGS = 10
_MOST_PAIR_CLAIMS = 6


def claims_of_one(evidence: Evidence) -> Iterator[tuple[Term, bool]]:
    """Each with whether it may also be claimed of just some element."""
    found: dict[Term, bool] = {}
    for quantifier in _quantifiers(evidence):
        if not quantifier.loose:
            claim = terms.substituted(quantifier.args[3], {quantifier.args[0]: FIRST})
            for each in islice(evidence.phrases.filled(claim), _MOST_FILLINGS):
                found.setdefault(each, quantifier.op == "exists")
                found.setdefault(denial(each), quantifier.op == "forall")
                found.update({part: False for part in _conclusions(each) if part not in found})
    for claim in (*_unchanged(evidence), *_from_the_code(evidence), *_compared(evidence)):
        found.setdefault(claim, False)
    return ((claim, may_exist) for claim, may_exist in found.items() if claim.loose == {FIRST})


def claims_of_pairs(evidence: Evidence) -> list[Term]:
    found: dict[Term, None] = {}
    for outer in _quantifiers(evidence):
        inner = outer.args[3]
        if outer.op == inner.op and not outer.loose:
            claim = terms.substituted(inner.args[3], {outer.args[0]: FIRST, inner.args[0]: SECOND})
            if outer.op == "exists":
                claim = terms.negation(claim)
            for each in islice(evidence.phrases.filled(claim), _MOST_FILLINGS):
                found.update(dict.fromkeys(_conclusions(each)))
        elif inner.op in ("<", "<=") and all(side.op == "select" for side in inner.args):
            (array, _), (same, _) = (side.args for side in inner.args)  # neighbours in order
            if array is same and not evidence.phrases.holes_in(array):
                found[compare("<=", select(array, FIRST), select(array, SECOND))] = None
    return [claim for claim in found if claim.loose == {FIRST, SECOND}][:_MOST_PAIR_CLAIMS]


def _quantifiers(evidence: Evidence) -> list[Term]:
    phrases = evidence.phrases
    subterms = terms.subterms(map(phrases.spelt_out, phrases.promises))
    return [term for term in subterms if term.op in ("forall", "exists")]


def _conclusions(claim: Term) -> list[Term]:
    """A range may do the work of its premises."""
    while claim.op == "=>":
        claim = claim.args[1]
    return list(claim.args) if claim.op == "and" else [claim]


def _unchanged(evidence: Evidence) -> Iterator[Term]:
    site = evidence.site
    for symbol, now in site.now.items():
        if isinstance(now, Array) and now.contents in site.changing:
            before = site.old.get(symbol)
            first = select(before.contents, FIRST) if isinstance(before, Array) else terms.ZERO
            yield compare("==", select(now.contents, FIRST), first)


def _from_the_code(evidence: Evidence) -> Iterator[Term]:
    """A test or a store, with the bound variable for a variable of its index."""
    phrases = evidence.phrases
    for phrase in (*phrases.stores, *phrases.tests, *map(terms.negation, phrases.tests)):
        indices = [term.args[1] for term in terms.subterms([phrase]) if term.op == "select"]
        for variable in terms.subterms(indices):
            if variable.op == "variable" and variable.sort == terms.INTEGER:
                claim = tidied(terms.substituted(phrase, {variable: FIRST}))
                if not phrases.holes_in(claim):
                    yield claim


def _compared(evidence: Evidence) -> Iterator[Term]:
    """With the elements that the program names, what it compares them with, and what changes."""
    site, phrases = evidence.site, evidence.phrases
    others: dict[Term, None] = {}
    for term in terms.subterms([*phrases.tests, *phrases.promises]):
        if term.op in ("=", "<", "<=") and any(arg.op == "select" for arg in term.args):
            others.update(dict.fromkeys(term.args))
    others.update(dict.fromkeys(x for x in site.numbers if x in site.changing))
    usable = [each for each in others if not each.loose and not phrases.holes_in(each)]
    for array in site.arrays:
        for other in usable:
            for sign in "==", "<=", ">=":
                yield compare(sign, select(array.contents, FIRST), other)
