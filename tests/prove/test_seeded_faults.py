"""Each fault makes the prover accept a wrong program, which test_verdicts.py would notice."""

from pathlib import Path

import pytest

from tests.faults.catalogue import Fault
from tests.faults.hunt import faulty_pdsc

pytest.importorskip("z3")

OBLIGATIONS, EXECUTION = "pdsc/prove/generator.py", "pdsc/symbolic/execution.py"
EXPRESSIONS = "pdsc/symbolic/expressions.py"
DISCHARGE, UNITS = "pdsc/prove/discharge.py", "pdsc/prove/units.py"
FUNCTIONS, HINTS = "pdsc/symbolic/functions.py", "pdsc/symbolic/hints.py"
EFFECTS = "pdsc/frontend/effects.py"
# Each is named for the program that shows it.
FAULTS = [
    Fault(
        "invariant_false_at_first",
        OBLIGATIONS,
        'self._demand_all(self._clauses(self.view()), node.clauses, "invariant", entering)',
        "pass",
    ),
    Fault(
        "invariant_lost",
        OBLIGATIONS,
        'self._demand_all(again, node.clauses, "invariant", "after a round of the loop")',
        "pass",
    ),
    Fault(
        "loop_changes_a_variable",
        OBLIGATIONS,
        "self.effects.changed_by(repeated)",
        "()",
    ),
    Fault("call_changes_a_global", OBLIGATIONS, "effects.changes[call.callee]", "()"),
    Fault(
        "requires_not_met",
        OBLIGATIONS,
        'self._demand_all(at_entry, procedure.clauses, "requires", _occasion(call))',
        'self.assume(at_entry.all_of(procedure.clauses, "requires"))',
    ),
    Fault(
        "contracts_in_a_circle",
        OBLIGATIONS,
        "effects.calls.closes_cycle(self.unit.name, call.callee)",
        "self.unit.name == call.callee",
    ),
    Fault("one_array_twice", OBLIGATIONS, "names.setdefault(argument, index)", "pass"),
    Fault("global_passed_as_parameter", OBLIGATIONS, "if symbol in used", "if False"),
    Fault(
        "fact_from_another_branch",
        OBLIGATIONS,
        "terms.implies(self.state.path, formula)",
        "formula",
    ),
    Fault("break_skips_the_test", EXECUTION, "[done, *activation.breaks]", "[done]"),
    Fault(
        "continue_loses_the_invariant",
        EXECUTION,
        "[*activation.continues, self.state]",
        "[self.state]",
    ),
    Fault(
        "index_one_past",
        EXECUTION,
        "ZERO, self.array(node.array).length",
        "ZERO, terms.plus(self.array(node.array).length, 1)",
    ),
    Fault("falls_for_ever", EXPRESSIONS, 'terms.compare("<=", terms.ZERO, old)', "terms.TRUE"),
    Fault("old_is_not_now", EXPRESSIONS, "if self._is_old and symbol in self.old", "if False"),
    Fault("inclusive_quantifier", EXPRESSIONS, "if node.is_inclusive", "if False"),
    Fault(
        "remainder_of_negative_divisor",
        "pdsc/symbolic/solver/smtlib.py",
        '"%": "floor-mod"',
        '"%": "mod"',
    ),
    Fault(
        "function_outside_its_requires",
        "pdsc/symbolic/functions.py",
        "implies(is_defined, terms.every(",
        "implies(terms.TRUE, terms.every(",
    ),
    Fault(
        "too_hard", DISCHARGE, "answer.status is Status.UNSAT", "answer.status is not Status.SAT"
    ),
    Fault("function_that_traps", FUNCTIONS, "self.has_value(name, args, layer),", ""),
    Fault("lemma_in_a_circle", OBLIGATIONS, "is_induction or not", "True or not"),
    Fault("claim_with_no_descent", OBLIGATIONS, "self._demand_descent(use, callee,", "(callee,"),
    Fault("claim_in_a_function", UNITS, "needs_proof = name in in_clauses", "needs_proof = False"),
    Fault("contract_on_a_dead_path", UNITS, "is_left and bool", "False and bool"),
    Fault("global_of_a_library", OBLIGATIONS, "if self.unit.is_outside_main:", "if False:"),
    Fault("join_under_a_quantifier", HINTS, '"ite" and not term.loose:', '"ite":'),
    Fault("uncalled_with_no_result", EFFECTS, "return not any(", "return False and any("),
    Fault("helper_of_an_uncalled_condition", EFFECTS, "(set(self.roots) - self.executed)", "set()"),
]


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_a_wrong_program_shows_the_fault(fault, tmp_path):
    folders = (Path(__file__).parent / name for name in ("refuted", "unproved"))
    (program,) = (path for folder in folders for path in folder.glob(f"{fault.name}.pds"))
    done = faulty_pdsc(fault, tmp_path, "prove", str(program), "--no-infer")
    assert done.stdout.startswith("proved")
