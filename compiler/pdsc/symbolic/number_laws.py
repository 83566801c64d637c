"""Which laws of gcd, factorial, fib, fusc and power a solver is told, and of which arguments."""

from collections.abc import Iterator

from pdsc.interpreter import library
from pdsc.symbolic import terms
from pdsc.symbolic.laws import Law, laws
from pdsc.symbolic.terms import Term

Match = dict[Term, Term]  # a term for each variable of a law
_MOST_INSTANCES = 600
_MOST_COMPUTED_BITS = 4096


def number_laws(formulas: list[Term], rounds: int, uses_all: bool) -> list[Term]:
    """Each round also applies the laws to the calls that the one before has brought in.

    Division is costly, so unless `uses_all`, a law may divide only as the formulas do.
    """
    given = [term for term in terms.subterms(formulas) if not term.loose]
    calls = [term for term in given if term.op == "library" and term.data in library.FUNCTIONS]
    if not calls:
        return []
    # The laws of gcd speak of its first argument, and no round should go on swapping the two.
    swapped = [terms.library("gcd", *call.args[::-1]) for call in calls if call.data == "gcd"]
    calls = list(dict.fromkeys(calls + swapped))
    divisions = _divisions(given)
    of_numbers = [law for law in laws().values() if law.name.split("_")[0] in library.FUNCTIONS]
    usable = [law for law in of_numbers if uses_all or _fits(law, divisions)]
    found: dict[Term, None] = {}
    seen = {*given, *swapped}
    for _ in range(rounds):
        new = [each for call in calls for each in _instances(call, usable, given)]
        found.update(dict.fromkeys(new))
        calls = [term for term in terms.subterms(new, seen) if term.op == "library"]
    found.pop(terms.TRUE, None)
    return list(found)[:_MOST_INSTANCES]


def _divisions(subterms: list[Term]) -> set[str]:
    """Which kinds there are among them."""
    divisors = [term.args[1] for term in subterms if term.op in ("/", "%")]
    return {"by a number" if each.op == "number" else "by an unknown" for each in divisors}


def _fits(law: Law, divisions: set[str]) -> bool:
    return _divisions(list(terms.subterms([law.premise, law.conclusion]))) <= divisions


def _instances(call: Term, usable: list[Law], others: list[Term]) -> Iterator[Term]:
    """`others` are the terms that a law's later triggers may match."""
    if all(arg.op == "number" for arg in call.args):
        args = [arg.data for arg in call.args]
        is_defined = call.data == "gcd" or args[-1] >= 0
        if is_defined and library.most_bits(call.data, args) <= _MOST_COMPUTED_BITS:
            yield terms.compare("==", call, terms.number(library.FUNCTIONS[call.data](*args)))
    for law in usable:
        first, *later = law.triggers
        matches = list(_matches(first, [call], {}))
        for trigger in later:
            rest = [term for term in others if term is not call]
            matches = [more for match in matches for more in _matches(trigger, rest, match)]
        for match in matches:
            yield law.instance([match[each] for each in law.variables])


def _matches(pattern: Term, candidates: list[Term], known: Match) -> Iterator[Match]:
    for term in candidates:
        if term.op == pattern.op and _extend(match := dict(known), pattern, term):
            yield match


def _extend(match: Match, pattern: Term, term: Term) -> bool:
    if pattern.op == "variable":
        return match.setdefault(pattern, term) is term
    if (pattern.op, pattern.data) != (term.op, term.data):
        return False
    return all(_extend(match, *pair) for pair in zip(pattern.args, term.args, strict=True))
