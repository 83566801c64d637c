"""The order in which the search takes instances of general facts and of the library's laws.

Each function adds those of the first kind that has any, and gives whether there were some.
"""

from pdsc.mizar.prover import calls, members, ranges, universals
from pdsc.mizar.prover.branches import Branch
from pdsc.mizar.prover.models import Model


def state_evident(branch: Branch, model: Model) -> bool:
    """They are so likely to serve that they go before any choice between cases."""
    if not branch.library or not branch.effort.unfoldings:
        return False
    if calls.connect(branch):
        return True
    return bool(ranges.totals(branch)) and (
        universals.instantiate_multisets(branch, model)
        or ranges.relate(branch, model.computing(), may_guess=False)
        or universals.instantiate_agreements(branch, model)
    )


def state_likely(branch: Branch, model: Model) -> bool:
    if not branch.effort.unfoldings:
        return False
    if not branch.library:
        return universals.instantiate_multisets(branch, model) or universals.instantiate(
            branch, model
        )
    computing = model.computing()
    return (
        calls.correct(branch, computing, of_arrays=False)
        or ranges.compare_singles(branch, computing)
        or universals.instantiate(branch, model)
        or calls.unfold(branch, computing)
        or members.follow(branch, computing)
    )


def state_guessed(branch: Branch, model: Model) -> bool:
    """Nothing but the present solution suggests them."""
    if not branch.library or not branch.effort.unfoldings:
        return False
    computing = model.computing()
    return (
        ranges.count_singles(branch, computing, may_guess=False)
        or ranges.estimate(branch, computing)
        or calls.correct(branch, computing, of_arrays=True)
        or ranges.relate(branch, computing, may_guess=True)
        or ranges.count_singles(branch, computing, may_guess=True)
        or (
            branch.effort.has_members and members.find_indices(branch, computing, of_any_value=True)
        )
    )
