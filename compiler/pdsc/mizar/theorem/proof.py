"""The two ends of the theorem's proof, between which the walk follows the code."""

from pdsc.mizar.contracts.clauses import Claim
from pdsc.mizar.contracts.lemmas import Lemmas
from pdsc.mizar.program.definition import block_label
from pdsc.mizar.program.terms import instruction_terms
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.notation import conjunct_text, joined, term_text, text
from pdsc.mizar.prover.scope import Scope
from pdsc.mizar.theorem.statement import LAST, Statement
from pdsc.mizar.walk.assertions import Assertion, goal_of
from pdsc.mizar.walk.facts import CellFact
from pdsc.mizar.walk.paths import Path
from pdsc.mizar.walk.states import MachineState
from pdsc.mizar.walk.walks import Walk
from pdsc.symbolic.terms import ZERO, number


def proof_of(statement: Statement, walk: Walk, scope: Scope, code: str) -> None:
    machine = _begin(statement, walk, scope, code)
    goal, label = goal_of(scope, _goal(statement, scope)), scope.names.label()
    with scope.proof(label, goal.name) as inner:
        Path(walk, machine.within(inner), goal).follow()
    _end(statement, scope, goal.assertion, label)


def _begin(statement: Statement, walk: Walk, scope: Scope, code: str) -> MachineState:
    """Takes the theorem's premises. Gives the first state."""
    interface = statement.interface
    labels = statement.begin(scope, statement.wording(), code)
    lemmas = Lemmas(walk.translator, walk.marked.measures)
    if walk.is_dry_run:
        lemmas.suppose()
    lemmas.prove(scope)
    _know_requires(statement, scope, labels[len(interface.before) :])
    for claim in statement.stated:
        lemmas.cite(scope, claim.uses)

    scope.say("deffunc C(Nat) = loc(P,s,$1);")
    scope.say("deffunc V(Nat,Integer) = cell(P,s,$1,$2);")
    for position, term in enumerate(instruction_terms(walk.program)):
        scope.say(f"I{position}: P.{position} = {term} by Code,Len,{block_label(position)},Get;")
    start = scope.state("C(0) = 0 & Comput(P,s,0) = s", "Begin")
    machine = MachineState(scope, ZERO, ZERO, start, walk.used, lemmas)
    for fact, label in zip(interface.before, labels, strict=False):
        reasons = _conversion(scope, fact, start)
        machine.learn(fact, scope.state(text(fact.at(ZERO)), label, *reasons))
    walk.start = scope
    walk.inputs = set(interface.inputs)
    return machine


def _know_requires(statement: Statement, scope: Scope, labels: list[str]) -> None:
    """In the prover's own words, which have no Nat."""
    for formula in statement.requires:
        if statement.is_in_a_type(formula):
            scope.know(formula, scope.state(text(formula)))
        elif statement.worded(formula) != conjunct_text(formula):
            scope.know(formula, scope.state(text(formula), labels.pop(0)))
        else:
            scope.know(formula, labels.pop(0))


def _conversion(scope: Scope, fact: CellFact, state: str) -> list[str]:
    """The reasons why `V` at a time and the cells of that time's state are the same."""
    if fact.is_one_cell:
        return [state, "Fixed"]
    return [state, scope.prove(f.at_most(ZERO, fact.base)), "Cells"]


def _goal(statement: Statement, scope: Scope) -> Assertion:
    interface, last = statement.interface, scope.names.fresh("last", f.NATURAL)
    goal = Assertion(scope.names.fresh("j", f.NATURAL), last, interface.main.at)
    goal.variables = [last, *interface.outputs]
    goal.cell_facts = interface.after
    is_halt = f.either(*(f.equal(last, number(each)) for each in statement.halts))
    goal.claims = [Claim(is_halt, goal.at, "the halt")]
    if statement.bound:
        goal.claim(f.at_most(goal.time, statement.bound), "the bound on the steps")
    goal.claims += statement.ensures
    return goal


def _end(statement: Statement, scope: Scope, goal: Assertion, reached: str) -> None:
    """From the goal, which speaks of `V`, to the library's `Result` and `LifeSpan`."""
    time, last = term_text(goal.time), term_text(goal.position)
    there, *labels = scope.consider_all([goal.time, *goal.variables], goal.conjuncts(), reached)
    cell_labels, claims = labels[: len(goal.cell_facts)], labels[len(goal.cell_facts) :]
    where = scope.state(text(goal.claims[0].formula), claims.pop(0))
    halts = [f"I{position}" for position in statement.halts]
    halt = scope.state(f"P.{last} = {statement.dialect.halt}", where, *halts)
    ending = f"LifeSpan(P,s) <= {time} & Comput(P,s,{time}) = {LAST} & IC {LAST} = {last}"
    ends = scope.state(f"P halts_on s & {ending}", there, halt, "Finish")
    scope.thus(joined(statement.endings()[:2]), ends, where)
    if statement.bound:
        bound = scope.state(text(f.at_most(goal.time, statement.bound)), claims.pop(0))
        scope.thus(statement.endings()[2], ends, bound, "XXREAL_0:2")
    scope.take(statement.interface.outputs)
    for fact, label in zip(goal.cell_facts, cell_labels, strict=True):
        scope.thus(statement.of_state(fact, LAST), label, *_conversion(scope, fact, ends))
    for claim, label in zip(statement.ensures, claims, strict=True):
        if statement.worded(claim.formula) != conjunct_text(claim.formula):
            label = scope.state(text(claim.formula), label)
        scope.thus(statement.worded(claim.formula), label)
