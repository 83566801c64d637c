"""Chooses instances of the laws of gcd, factorial, fib, fusc and power.

No law is named here. Each is tried at the calls of its function that the branch has, in three ways:

    connect   it speaks only of calls that are there       gcd(x,y) = gcd(x - y,y), if both are
    correct   the present solution gives it the lie         n = 0, and factorial(n) is 7
    unfold    it brings new calls, of a later generation    fib(n) = fib(n - 1) + fib(n - 2)
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.branches import Branch
from pdsc.mizar.prover.laws import Law
from pdsc.mizar.prover.models import Model
from pdsc.mizar.prover.polynomials import normal
from pdsc.symbolic.terms import Term, subterms

_MOST_CALLS = 120
_MOST_PARTNERS = 12  # values for the variables that a call leaves open


class _Instance(NamedTuple):
    law: Law
    call: Term  # at which it was taken
    is_guessed: bool  # some variable is no argument of that call


def connect(branch: Branch) -> bool:
    """Each of these three gives whether it has added a fact."""
    count = len(branch.known)
    for law, call, is_guessed in list(_instances(branch)):
        calls = _calls_in(law.conclusion)
        is_link = len(calls) > 1 and (law.conclusion.op == "=" or not is_guessed)
        if is_link and all(branch.has(each) for each in calls):
            branch.cite(law, branch.generations[call])
    return len(branch.known) > count


def correct(branch: Branch, model: Model, of_arrays: bool) -> bool:
    count = len(branch.known)
    for law, call, _ in list(_applicable(branch, model)):
        if f.is_array(call.args[1]) == of_arrays and model.holds(f.negated(law.conclusion)):
            branch.cite(law, branch.generations[call] + 1)
    return len(branch.known) > count


def unfold(branch: Branch, model: Model) -> bool:
    count = len(branch.known)
    for law, call, _ in list(_applicable(branch, model)):
        generation = branch.generations[call]
        if f.is_array(call.args[1]):
            continue
        if _counts_down(call, law):
            branch.cite(law, generation)
        elif generation < branch.effort.unfoldings and not model.holds(law.conclusion):
            branch.cite(law, generation + 1)
    return len(branch.known) > count


def _applicable(branch: Branch, model: Model) -> Iterator[_Instance]:
    """Those whose premises the solution meets."""
    for each in _instances(branch):
        is_rare = each.is_guessed or _brings_a_division(branch, each.law)
        is_allowed = branch.effort.has_rare_laws or not is_rare
        is_young = branch.generations[each.call] <= branch.effort.unfoldings
        if is_allowed and is_young and model.holds(each.law.premise):
            yield each


def _brings_a_division(branch: Branch, law: Law) -> bool:
    """By an unknown, which brings a product with it."""
    divisions = (each for each in subterms([law.formula]) if each.op in ("/", "%"))
    return any(each.args[1].op != "number" and not branch.has(each) for each in divisions)


def _counts_down(call: Term, law: Law) -> bool:
    """A call at a numeral, such as fib(10), is followed to any depth."""
    first, *others = [normal(each.args[-1]) for each in (call, *_calls_in(law.conclusion))]
    lower = [each for each in others if each is not first]
    if first.op != "number" or not lower:
        return False
    return all(each.op == "number" and 0 <= each.data < first.data for each in lower)


def _instances(branch: Branch) -> Iterator[_Instance]:
    """Those that are not yet stated."""
    atoms = list(branch.representatives.values())
    calls = [each for each in atoms if f.library_name(each)][:_MOST_CALLS]
    for law in branch.library.values():
        pattern = _pattern(law)
        for call in calls:
            if pattern and call.args[0] is pattern.args[0]:
                known = dict(zip(pattern.args, call.args, strict=True))
                columns = [
                    [known[each]] if each in known else _partners(law, each, atoms)
                    for each in law.variables
                ]
                for values in islice(product(*columns), _MOST_PARTNERS):
                    instance = law.at(values)
                    if instance.formula not in branch.known:
                        yield _Instance(instance, call, not known.keys() >= set(law.variables))


@lru_cache(maxsize=1000)
def _pattern(law: Law) -> Term | None:
    """Its first call whose arguments are just variables. ranges.py has the other laws of arrays."""
    for call in _calls_in(law.conclusion):
        args = call.args[1:]
        if set(args) <= set(law.variables):
            is_whole = set(args) == set(law.variables)
            is_plain = is_whole or not any(map(f.is_array, law.variables))
            return call if is_plain and not f.has_quantifier(law.formula) else None
    return None


def _partners(law: Law, variable: Term, atoms: list[Term]) -> list[Term]:
    """What the branch's atoms have in the places where the law has this variable."""
    found = []
    for pattern in subterms([law.formula]):
        if pattern.op in ("apply", "%") and variable in pattern.args:
            place = pattern.args.index(variable)
            for atom in atoms:
                if atom.op == pattern.op and f.library_name(atom) == f.library_name(pattern):
                    found.append(atom.args[place])
    return list(dict.fromkeys(found))


@lru_cache(maxsize=20_000)
def _calls_in(formula: Term) -> list[Term]:
    return [each for each in subterms([formula]) if f.library_name(each)]
