"""All that a solver is told of the functions in some formulas."""

from collections.abc import Container
from typing import NamedTuple

from pdsc.symbolic import terms
from pdsc.symbolic.functions import Functions
from pdsc.symbolic.number_laws import number_laws
from pdsc.symbolic.range_laws import range_laws
from pdsc.symbolic.terms import Term
from pdsc.symbolic.witnesses import Witnesses

_MOST_ROUNDS = 2  # of the library's laws, each of which brings in many calls


class Knowledge(NamedTuple):
    formulas: list[Term]  # as they were given, or with names for their witnesses
    laws: list[Term]


def knowledge_of(
    formulas: list[Term], functions: Functions, usable: Container[str], unfoldings: int
) -> Knowledge:
    own_laws = functions.laws(formulas, usable, unfoldings)
    if not any(term.op == "library" for term in terms.subterms(formulas + own_laws)):
        return Knowledge(formulas, own_laws)
    named = Witnesses(formulas)
    own_laws = functions.laws(named.formulas, usable, unfoldings)
    known = named.formulas + own_laws
    rounds = min(unfoldings, _MOST_ROUNDS)
    of_numbers = number_laws(known, rounds, uses_all=unfoldings > _MOST_ROUNDS)
    of_ranges = range_laws(known, named.indices, named.values)
    return Knowledge(named.formulas, own_laws + of_numbers + of_ranges)
