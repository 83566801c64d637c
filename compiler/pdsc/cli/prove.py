"""`pdsc prove FILE.pds`."""

import sys
from argparse import ArgumentParser, Namespace
from collections import Counter

from pdsc.cli import exits
from pdsc.cli.exits import UsageError
from pdsc.cli.failures import failure_diagnostic, input_text, showing_command
from pdsc.cli.loading import analyse_source, read_input
from pdsc.cli.options import describe
from pdsc.cli.outcomes import format_json
from pdsc.cli.progress import progress_bar
from pdsc.cli.terminal import report
from pdsc.prove.proof import Proof
from pdsc.symbolic.solver import solver_obstacle
from scmvm.text import counted, printable

STATUSES = {"proved": exits.SUCCESS, "unproved": exits.LIMIT, "refuted": exits.MISMATCH}


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Show that on every input that meets main's `requires`, the run ends, does not trap, and\n"
        "meets every clause; or find an input on which it fails.\n"
        "Exit status: 0 proved, 5 refuted, 4 unproved.",
        "pdsc prove fact.pds",
    )
    parser.add_argument("file", metavar="FILE", help="a .pds file; - is standard input")
    parser.add_argument("--json", action="store_true", help="print the verdicts as one JSON object")


def execute(options: Namespace) -> int:
    file = read_input(options)
    if not file.is_source:
        raise UsageError(f"prove needs a .pds file with contracts, and {file.name} is machine code")
    module = analyse_source(file)
    if obstacle := solver_obstacle():
        raise UsageError(f"prove needs the solver z3, and {obstacle}")
    proof = Proof(module)
    with progress_bar("obligations", len(proof.obligations)) as advance:
        proof.attempt(advance)
    report(proof.warnings)
    lines = _explain(proof, options.file)
    if options.json:
        print(format_json(_fields(proof)))
    else:
        print(*map(printable, lines), sep="\n")
    return STATUSES[proof.verdict]


def _explain(proof: Proof, path: str) -> list[str]:
    """The places go to standard error. Gives the lines of the verdict."""
    total = counted(len(proof.obligations), "obligation")
    if proof.failure:
        args, result = proof.failure
        report([failure_diagnostic(proof.module, args, result)])
        given = f" by {input_text(proof.module, args)}" if args else ""
        return [f"refuted{given}", f"  see it with: {showing_command(path, args, result)}"]
    if proof.verdict == "proved":
        return [f"proved: every run that counts ends, with no trap and no broken clause ({total})"]
    for diagnostic, reasons in proof.explanations():
        report([diagnostic])
        print(*(f"  {printable(line)}\n" for line in reasons), sep="", end="", file=sys.stderr)
    open_count = Counter(each.verdict for each in proof.obligations)["unproved"]
    lines = [f"unproved: {open_count} of {total} {'is' if open_count == 1 else 'are'} open"]
    if proof.endless is not None:
        given = input_text(proof.module, proof.endless)
        lines.append(f"  the run never ends{f' when {given}' if given else ''}")
    return lines


def _fields(proof: Proof) -> dict[str, object]:
    return {
        "verdict": proof.verdict,
        "args": proof.failure.args if proof.failure else None,
        "obligations": [
            {"kind": each.kind, "line": each.at.line, "verdict": each.verdict}
            for each in sorted(proof.obligations, key=lambda each: each.at)
        ],
    }
