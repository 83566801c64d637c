"""Proves the text on standard input, and prints what is open as JSON.

It is a process of its own, so that the server can go on answering, and can kill it.
"""

import json
import sys

from pdsc.frontend import analyse
from pdsc.prove.failures import failure_diagnostic
from pdsc.prove.proof import Proof
from pdsc.symbolic.solver import solver_obstacle
from scmvm.errors import Diagnostic


def open_obligations(text: str) -> list[Diagnostic]:
    if obstacle := solver_obstacle():
        return [Diagnostic("", 1, 1, f"nothing is proved: z3: {obstacle}", "", "warning")]
    proof = Proof(analyse(text, needs_main=False))
    proof.attempt()
    if proof.failure:
        return [*proof.warnings, failure_diagnostic(proof.module, proof.failure)]
    return proof.warnings + [
        each._replace(message="\n".join([each.message, *reasons]), severity="warning")
        for each, reasons in proof.explanations()
    ]


if __name__ == "__main__":
    json.dump(open_obligations(json.load(sys.stdin)), sys.stdout)
