"""Proves the text on standard input, and prints as JSON what is open and what it found.

It is a process of its own, so that the server can go on answering, and can kill it.
"""

import json
import sys

from pdsc.frontend import analyse
from pdsc.frontend.diagnostics import error_at
from pdsc.infer import Inference, infer, insertions
from pdsc.prove.failures import failure_diagnostic
from pdsc.prove.proof import Proof
from pdsc.symbolic.solver import solver_obstacle
from scmvm.errors import Diagnostic


def findings(text: str) -> dict[str, object]:
    if obstacle := solver_obstacle():
        warning = Diagnostic("", 1, 1, f"nothing is proved: z3: {obstacle}", "", "warning")
        return {"diagnostics": [warning], "insertions": []}
    written = Proof(analyse(text, needs_main=False))
    written.attempt(is_brief=True)
    inference = infer(written)
    return {
        "diagnostics": _problems(inference.proof) + _notes(inference),
        "insertions": insertions(written.module, inference.found),
    }


def _problems(proof: Proof) -> list[Diagnostic]:
    if proof.failure:
        return [*proof.warnings, failure_diagnostic(proof.module, proof.failure)]
    return proof.warnings + [
        each._replace(message="\n".join([each.message, *reasons]), severity="warning")
        for each, reasons in proof.explanations()
    ]


def _notes(inference: Inference) -> list[Diagnostic]:
    """One on each loop or procedure for which clauses were found."""
    notes = []
    for at in dict.fromkeys(each.at for each in inference.found):
        clauses = [str(each) for each in inference.found if each.at == at]
        message = "\n".join(["the proof uses clauses that were found:", *clauses])
        notes.append(error_at(inference.proof.module, at, message)._replace(severity="note"))
    return notes


if __name__ == "__main__":
    json.dump(findings(json.load(sys.stdin)), sys.stdout)
