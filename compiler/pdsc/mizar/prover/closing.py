"""The end of a branch: the simplex method's contradiction, as a refutation that rests on little."""

from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.branches import Branch, Multiple
from pdsc.mizar.prover.derivations import Cases, Clash, Refutation, Step, Sum
from pdsc.mizar.prover.polynomials import multiplied, slack
from pdsc.symbolic.polynomials import Polynomial, added

Terms = list[tuple[Step, Polynomial]]


def closing(branch: Branch, multiples: list[tuple[Multiple, int]]) -> Refutation:
    terms = []
    for (step, factor), count in multiples:
        # A factor may name a witness, which must then be chosen before the sum is written.
        if introducers := branch.introducers(*(atom for each in factor for atom in each)):
            step = Step(step.formula, (step,)).follow(introducers)
        terms.append((step, added({}, factor, count)))
    steps = [step for step, _ in terms]
    if len(steps) == 2 and steps[0].formula is f.negated(steps[1].formula):
        return _clash(*steps)
    return _either_way(terms) or _sum(terms)


def _clash(one: Step, other: Step) -> Clash:
    return Clash((one, other), one.rests_on | other.rests_on)


def _sum(terms: Terms) -> Sum:
    return Sum(terms, frozenset().union(*(step.rests_on for step, _ in terms)))


def _either_way(terms: Terms) -> Refutation | None:
    """Where `x <> y` was split, and equations alone refute `x < y`, they refute `y < x` too.

    With both cases here, the split higher up is not needed, and what follows it is written once.
    """
    equations = [(step, factor) for step, factor in terms if step.formula.op == "="]
    others = [(step, factor) for step, factor in terms if step.formula.op != "="]
    if len(others) != 1:
        return None
    supposed, factor = others[0]
    split = supposed.case_of
    if not split or supposed.formula.op != "<":
        return None
    left, right = supposed.formula.args
    if set(split.formula.args) != {f.less(left, right), f.less(right, left)}:
        return None
    total = multiplied(factor, slack(f.equal(left, right)))
    for step, multiple in equations:
        total = added(total, multiplied(multiple, slack(step.formula)))
    if total:
        return None
    is_direct = len(equations) == 1 and set(equations[0][0].formula.args) == {left, right}
    if is_direct and split.premises and split.premises[0].formula.op == "!=":
        return _clash(split.premises[0], equations[0][0])

    opposite = [(step, added({}, multiple, -1)) for step, multiple in equations]
    cases: list[tuple[Step, Refutation]] = []
    for way in split.formula.args:
        case = Step(way, case_of=split)
        rest = equations if way is supposed.formula else opposite
        cases.append((case, _sum([(case, factor), *rest])))
    return Cases(split, cases, split.rests_on | _sum(equations).rests_on)
