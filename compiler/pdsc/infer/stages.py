"""Which kinds of guess are tried together, and in which order: the cheap and plain ones first."""

from collections.abc import Callable, Iterable, Iterator

from pdsc.infer.guessing import bounds, cases, contract, elements, equations
from pdsc.infer.guessing.evidence import Evidence
from pdsc.infer.guessing.forms import size
from pdsc.infer.guessing.ranges import Ranges
from pdsc.symbolic import terms
from pdsc.symbolic.terms import Term

Guesser = Callable[[Evidence], Iterable[Term]]


def plain(evidence: Evidence) -> Iterator[Term]:
    if not evidence.states:
        yield terms.FALSE  # perhaps no run gets there
    found = list(equations.linear_equations(evidence, evidence.states))
    found += contract.from_clauses(evidence) + contract.from_tests(evidence)
    found += bounds.bounds(evidence, evidence.states)
    found += bounds.remainders(evidence)
    yield from sorted(found, key=size)


def of_arrays_and_functions(evidence: Evidence) -> Iterator[Term]:
    yield from contract.kept_multisets(evidence)
    yield from sorted(equations.function_equations(evidence), key=size)
    yield from sorted(contract.clauses_with_ranges(evidence) + _ranges(evidence), key=size)


def _ranges(evidence: Evidence) -> list[Term]:
    if evidence.site.arrays or any(map(contract.has_range, evidence.phrases.promises)):
        return list(Ranges(evidence, evidence.states).guesses())
    return []


def arrays_by_cases(evidence: Evidence) -> Iterator[Term]:
    yield from sorted(elements.neighbours(evidence), key=size)
    if any(map(contract.has_range, evidence.phrases.promises)):
        yield from sorted(cases.ranges_by_cases(evidence, set(_ranges(evidence))), key=size)


def by_cases(evidence: Evidence) -> Iterator[Term]:
    yield from bounds.bounds_of_three(evidence)
    yield from sorted(cases.cases(evidence, set(plain(evidence))), key=size)


def polynomials(evidence: Evidence) -> Iterator[Term]:
    yield from sorted(equations.polynomial_equations(evidence), key=size)
    yield from bounds.multiples(evidence)


def stages(is_nonlinear: bool, speaks_of_elements: bool) -> list[list[Guesser]]:
    """A stage leaves out what would mostly slow the solver."""
    first: list[Guesser] = [plain]
    found = [first]
    if speaks_of_elements:
        first = [plain, of_arrays_and_functions]
        found.append(first)
    later: list[Guesser] = [polynomials, by_cases] if is_nonlinear else [by_cases, polynomials]
    found += [[*first, each] for each in later]
    found.append([plain, of_arrays_and_functions, *later])
    found.append([plain, of_arrays_and_functions, arrays_by_cases])
    found.append([plain, of_arrays_and_functions, arrays_by_cases, by_cases])
    return found
