"""`pdsc prove FILE.pds`."""

import os
import sys
from argparse import ArgumentParser, Namespace

from pdsc.cli import exits
from pdsc.cli.emitting import check_article_name
from pdsc.cli.exits import UsageError
from pdsc.cli.files import STANDARD_STREAM, check_output, display_name, file_error, write_output
from pdsc.cli.loading import analyse_source, read_input
from pdsc.cli.options import describe, input_paths
from pdsc.cli.outcomes import format_json
from pdsc.cli.progress import progress_bar, share_bar
from pdsc.cli.terminal import complain, report
from pdsc.frontend import tree
from pdsc.frontend.diagnostics import error_at
from pdsc.infer import Inference, annotated, infer
from pdsc.prove.failures import Failure, failure_diagnostic, input_text, showing_command
from pdsc.prove.proof import Proof
from pdsc.symbolic.solver import solver_obstacle
from scmvm.text import counted, printable

STATUSES = {"proved": exits.SUCCESS, "unproved": exits.LIMIT, "refuted": exits.MISMATCH}
_BRIDGE = (
    "just before that point, claim the facts about single products, quotients and elements that "
    "lead to it, one to a line"
)


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Show that on every input that meets main's `requires`, the run ends, does not trap, and\n"
        "meets every clause; or find an input on which it fails. Invariants and measures that\n"
        "are not written are looked for.\n"
        "Exit status: 0 proved, 5 refuted, 4 unproved.",
        "pdsc prove fact.pds",
        "pdsc prove sum.pds --annotate",
        "pdsc prove fact.pds -o fact.miz --object fact.scmpds",
    )
    parser.add_argument("file", metavar="FILE", help="a .pds file; - is standard input")
    parser.add_argument(
        "-o", "--output", metavar="ARTICLE", help="also prove it of the machine code, for Mizar"
    )
    parser.add_argument(
        "--object", metavar="OBJECT", help="save the code that the article is about"
    )
    parser.add_argument(
        "--annotate", action="store_true", help="print the source with the clauses that were found"
    )
    parser.add_argument(
        "--no-infer", action="store_true", help="use only the clauses that are written"
    )
    parser.add_argument("--json", action="store_true", help="print the verdicts as one JSON object")


def execute(options: Namespace) -> int:
    _check_outputs(options)
    file = read_input(options)
    if not file.is_source:
        raise UsageError(f"prove needs a .pds file with contracts, and {file.name} is machine code")
    module = analyse_source(file, needs_main=bool(options.output or options.object))
    if obstacle := solver_obstacle():
        raise UsageError(f"prove needs the solver z3, and {obstacle}")
    inference = _attempt(module, options)
    proof = inference.proof
    report(proof.warnings)
    lines = _explain(proof, options.file) + _what_was_found(inference)
    is_proved = proof.verdict == "proved"
    if is_proved and (options.output or options.object) and not _export(proof, options):
        return exits.LIMIT
    if options.json:
        print(format_json(_fields(inference)))
    elif options.annotate and is_proved:
        write_output(None, annotated(module, inference.found))
    elif options.annotate:
        print(*map(printable, lines), sep="\n", file=sys.stderr)
    elif STANDARD_STREAM not in (options.output, options.object):
        print(*map(printable, lines), sep="\n")
    return STATUSES[proof.verdict]


def _attempt(module: tree.Module, options: Namespace) -> Inference:
    proof = Proof(module)
    with progress_bar("obligations", len(proof.obligations)) as advance:
        proof.attempt(advance, is_brief=not options.no_infer)
    if options.no_infer or proof.verdict != "unproved":
        return Inference(proof, [])
    with share_bar("of the search for clauses") as show:
        inference = infer(proof, show)
    if inference.obstacle:
        message = f"no clauses were looked for, since {inference.obstacle}"
        complain(message, display_name(options.file), "note")
    return inference


def _check_outputs(options: Namespace) -> None:
    check_output(options.output, input_paths(options))
    check_output(options.object, input_paths(options))
    paths = [os.path.realpath(each) for each in (options.output, options.object) if each]
    if len(set(paths)) < len(paths):
        raise UsageError("-o and --object name the same file")
    if options.json and options.annotate:
        raise UsageError("--json and --annotate both need standard output; the JSON has 'inferred'")
    if (options.json or options.annotate) and STANDARD_STREAM in (options.output, options.object):
        flag = "--json" if options.json else "--annotate"
        raise UsageError(f"{flag} needs standard output, so -o and --object must name files")


def _export(proof: Proof, options: Namespace) -> bool:
    from pdsc.mizar.limits import ExportError
    from pdsc.mizar.prover.gaps import NoArgument
    from pdsc.mizar.theorem.article import article_for

    try:
        article = article_for(proof)
    except ExportError as error:
        raise file_error(options.file, str(error)) from None
    except NoArgument as gap:
        message = f"z3 proves the program, but no argument for Mizar is found for {gap.what}"
        report([error_at(proof.module, gap.at, message)])
        print(f"  {gap.advice or _BRIDGE}\nnothing is written", file=sys.stderr)
        return False
    if options.output:
        write_output(options.output, article.text)
        check_article_name(options.output)
    if options.object:
        write_output(options.object, str(article.program))
    for name in article.unchecked:
        message = f"that the function '{name}' exists is checked by pdsc, and not by the article"
        complain(message, display_name(options.file), "note")
    return True


def _explain(proof: Proof, path: str) -> list[str]:
    """The places go to standard error. Gives the lines of the verdict."""
    total = counted(len(proof.obligations), "obligation")
    if proof.failure:
        report([failure_diagnostic(proof.module, proof.failure)])
        return _refutation(proof.module, proof.failure, path)
    if proof.verdict == "proved":
        return [f"proved: {_what_is_proved(proof)} ({total})"]
    for diagnostic, reasons in proof.explanations():
        report([diagnostic])
        for line in reasons:
            print(f"  {printable(line)}", file=sys.stderr)
    open_count = len(proof.open())
    return [f"unproved: {open_count} of {total} {'is' if open_count == 1 else 'are'} open"]


def _what_was_found(inference: Inference) -> list[str]:
    return [f"  found for line {each.at.line}: {each}" for each in inference.found]


def _what_is_proved(proof: Proof) -> str:
    if not proof.ends:
        return "no run that counts traps or breaks a clause, but by 'decreases *' it need not end"
    if "main" not in proof.effects.procedures:
        return "each procedure that has a clause ends, with no trap and no broken clause"
    return "every run that counts ends, with no trap and no broken clause"


def _refutation(module: tree.Module, failure: Failure, path: str) -> list[str]:
    given = f" by {input_text(module, failure)}" if failure.args else ""
    if failure.procedure != "main":
        return [f"refuted{given}, in a call of {failure.procedure}"]
    return [f"refuted{given}", f"  see it with: {showing_command(path, failure)}"]


def _fields(inference: Inference) -> dict[str, object]:
    proof = inference.proof
    failure, warnings = proof.failure, [*proof.module.warnings, *proof.warnings]
    return {
        "verdict": proof.verdict,
        "args": failure.args if failure else None,
        "procedure": failure.procedure if failure else None,
        "ends": proof.ends,
        "obligations": [
            {"kind": each.kind, "line": each.at.line, "verdict": each.verdict}
            for each in sorted(proof.obligations, key=lambda each: each.at)
        ],
        "warnings": [{"line": each.line, "message": each.message} for each in warnings],
        "inferred": [
            {"line": each.at.line, "kind": each.kind, "text": each.text} for each in inference.found
        ],
    }
