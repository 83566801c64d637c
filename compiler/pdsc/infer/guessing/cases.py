"""Facts that hold only in some of the states: "no round has run yet, or ..."."""

from collections.abc import Iterator
from itertools import islice

from pdsc.infer.guessing.bounds import bounds
from pdsc.infer.guessing.contract import comparisons
from pdsc.infer.guessing.equations import linear_equations
from pdsc.infer.guessing.evidence import Evidence, column
from pdsc.infer.guessing.ranges import Ranges
from pdsc.symbolic import terms
from pdsc.symbolic.terms import Term, compare, number

_MOST_PREMISES = 24
_MOST_STATES = 200


def cases(evidence: Evidence, known: set[Term]) -> Iterator[Term]:
    """`known` are the guesses that need no premise."""
    site, states = evidence.site, evidence.states[:_MOST_STATES]
    atoms = [each for pair in comparisons(evidence) for each in _signed(*pair)]
    truths = {atom: [evidence.value(atom, state) for state in states] for atom in atoms}
    seen: set[tuple[bool, ...]] = set()
    for premise in islice(dict.fromkeys([*_has_moved(evidence), *atoms]), _MOST_PREMISES):
        holds = tuple(bool(evidence.value(premise, state)) for state in states)
        if all(holds) or not any(holds) or holds in seen:
            continue
        seen.add(holds)
        there = [state for state, truth in zip(states, holds, strict=True) if truth]
        facts = [*linear_equations(evidence, there), *bounds(evidence, there, looser=1)]
        for atom, values in truths.items():
            if all(value for value, truth in zip(values, holds, strict=True) if truth):
                facts.append(atom)
        for fact in dict.fromkeys(facts):
            case = terms.implies(premise, fact)
            if fact not in known and site.is_new(case):
                yield case


def ranges_by_cases(evidence: Evidence, known: set[Term]) -> Iterator[Term]:
    """While a flag or a place that was found is still as it began, and once it is not."""
    premises = [each for each in _has_moved(evidence) if each.op in ("=", "not")]
    rounds = evidence.record.rounds
    for premise in premises:
        x = next(term for term in terms.subterms([premise]) if term in evidence.site.changing)
        is_counter = all(before[x] != after[x] for before, after in rounds)
        there = [state for state in evidence.states if evidence.value(premise, state)]
        if not is_counter and 0 < len(there) < len(evidence.states):
            for fact in Ranges(evidence, there).guesses():
                if fact not in known:
                    yield terms.implies(premise, fact)


def _signed(left: Term, right: Term) -> list[Term]:
    return [compare(sign, left, right) for sign in ("<", "<=", ">", ">=", "==", "!=")]


def _has_moved(evidence: Evidence) -> Iterator[Term]:
    """That a variable no longer has, or still has, the value with which it enters the loop."""
    site, firsts = evidence.site, evidence.record.firsts
    for x in site.numbers:
        values = column(x, firsts)
        if x not in site.changing or not values:
            continue
        starts = [y for y in site.numbers if y not in site.changing and column(y, firsts) == values]
        if len(set(values)) == 1:
            starts.insert(0, number(values[0]))
        for start in starts[:1]:
            yield from (compare(sign, x, start) for sign in (">", "<", "!=", "=="))
