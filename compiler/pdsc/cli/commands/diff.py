"""`pdsc diff FILE.pds [ARG...]`."""

import os
import shlex
from argparse import ArgumentParser, Namespace
from collections import Counter
from typing import Any

from pdsc.cli import exits
from pdsc.cli.arguments import Parameter, parse_arguments
from pdsc.cli.exits import UsageError
from pdsc.cli.files import display_name, read_text
from pdsc.cli.findings import (
    LONGEST_LINE,
    add_findings_option,
    finding_as_json,
    finding_lines,
    save,
    warn_of_missing_engine,
)
from pdsc.cli.loading import InputFile, analyse_source, read_input, read_object
from pdsc.cli.options import (
    add_file_and_arguments,
    add_let_option,
    add_limit_options,
    add_ring_option,
    count,
    describe,
    input_paths,
    integer,
)
from pdsc.cli.outcomes import format_json
from pdsc.cli.progress import progress_bar
from pdsc.cli.terminal import report
from pdsc.difftest import tables
from pdsc.difftest.against import Against
from pdsc.difftest.compare import AGREES, MISMATCH, UNDECIDED, Budget, Comparison, Input, Verdict
from pdsc.difftest.endings import EXCLUDED, format_argument, json_arguments
from pdsc.difftest.findings import as_found, investigate
from pdsc.difftest.sweep import Case, chosen_inputs, judge_of_every_build, overall, sweep
from pdsc.frontend import tree
from pdsc.prove.failures import Failure, failure_diagnostic, showing_command
from scmvm import Program
from scmvm.rings import Ring
from scmvm.text import counted, printable

DEFAULT_STEPS = 20_000_000
INPUTS = 40
INPUTS_AGAINST = 200
MOST_INPUTS = 100_000
STATUSES = {AGREES: exits.SUCCESS, UNDECIDED: exits.LIMIT, MISMATCH: exits.MISMATCH}

Explanation = tuple[list[str], dict[str, Any]]  # of a mismatch, as lines and as JSON


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Check compiled code against the interpreter: every target that fits, every level, both\n"
        "editions, both engines, zeroed and junk memory. With no ARG it chooses the inputs.\n"
        f"--max-steps is the interpreter's budget (default {DEFAULT_STEPS:,}); a longer run is\n"
        "undecided. Exit status: 0 agreement, 4 nothing decided, 5 a mismatch.",
        "pdsc diff fact.pds 10",
        "pdsc diff merge_sort.pds",
        "pdsc diff gcd.pds --against mine.scm",
    )
    add_file_and_arguments(parser)
    parser.add_argument("--against", metavar="OBJECT", help="check this object file instead")
    for flag, purpose in (
        ("--zeroed", "with --against: let the code rely on unset cells being 0"),
        ("--skip-traps", "with --against: leave out inputs on which the source traps"),
        ("--json", "print the report as one JSON object"),
    ):
        parser.add_argument(flag, action="store_true", help=purpose)
    parser.add_argument(
        "--count",
        metavar="N",
        type=count,
        help=f"how many inputs to choose (default {INPUTS}; {INPUTS_AGAINST} with --against)",
    )
    parser.add_argument("--seed", metavar="S", type=integer, default=1, help="for random inputs")
    add_ring_option(parser)
    add_let_option(parser)
    add_limit_options(parser, DEFAULT_STEPS)
    add_findings_option(parser)


def execute(options: Namespace) -> int:
    _check_options(options)
    file = read_input(options)
    if not file.is_source:
        raise UsageError(f"diff needs a .pds file; try `pdsc diff FILE.pds --against {file.name}`")
    module = analyse_source(file)
    code_name = program = None
    if options.against is not None:
        code_name = display_name(options.against)
        code = InputFile(code_name, read_text(options.against), is_source=False)
        program = read_object(code, options)
    ring = program.ring if program and program.ring else options.ring
    comparison = Comparison(module, ring, Budget(options.max_steps, options.max_memory))
    comparison.require_fit()
    ring = comparison.ring
    warn_of_missing_engine(ring)
    parameters = [Parameter(each.name.text, each.is_array) for each in comparison.parameters]
    chooses_inputs = bool(parameters) and not options.arguments

    if chooses_inputs:
        inputs = _chosen_inputs(comparison, options)
    else:
        inputs = [_given_input(comparison, parameters, options)]
    any_counts = bool(inputs)
    against = None
    if program:
        _check_interface(program, parameters, options.against)
        against = Against(comparison, program, not options.zeroed, not options.skip_traps)
        inputs = [(args, result) for args, result in inputs if against.takes(result)]
    judge = against.judge if against else judge_of_every_build(comparison, inputs)

    cases: list[Case] = []
    with progress_bar("inputs", len(inputs)) as advance:
        for case in sweep(inputs, judge):
            cases.append(case)
            advance()
    solver_lines: list[str] = []
    solver_fields = None
    if chooses_inputs and overall(cases) != MISMATCH:
        from pdsc.cli.diff_solver import search

        solver_lines, solver_fields = search(comparison, against, judge, cases, options)

    if not options.json and cases and not cases[-1].breaks_a_clause:
        _print_table(cases, ring, code_name)
    if overall(cases) == MISMATCH:
        lines, fields = _mismatch(comparison, against, cases[-1], options)
    else:
        lines, fields = [*map(printable, solver_lines), _summary(cases, any_counts)], None
    if options.json:
        each_case = [tables.case_as_json(case, ring, code_name) for case in cases]
        whole = {"verdict": overall(cases), "inputs": each_case, "finding": fields}
        print(format_json({**whole, "solver": solver_fields}))
    else:
        print(*lines, sep="\n")
    return STATUSES[overall(cases)]


def _given_input(comparison: Comparison, parameters: list[Parameter], options: Namespace) -> Input:
    args = parse_arguments(options.arguments, parameters, comparison.ring)
    result = comparison.expect(args)
    if result.status == EXCLUDED:
        line = result.at.line
        raise UsageError(f"this input does not count: the requires on line {line} is false")
    return args, result


def _chosen_inputs(comparison: Comparison, options: Namespace) -> list[Input]:
    from pdsc.cli.diff_solver import solved_inputs

    wanted = options.count or (INPUTS if options.against is None else INPUTS_AGAINST)
    return chosen_inputs(comparison, wanted, options.seed, lambda: solved_inputs(comparison.module))


def _mismatch(
    comparison: Comparison, against: Against | None, case: Case, options: Namespace
) -> Explanation:
    if case.breaks_a_clause:
        return _broken_clause(comparison.module, case, options)
    failure = next(verdict for verdict in case.verdicts if verdict.fault)
    if against:
        return _smallest_input(against.smallest_failure(failure), comparison.ring, options)
    return _shrunk(comparison, failure, options)


def _check_options(options: Namespace) -> None:
    if options.against is None and (options.zeroed or options.skip_traps or options.let):
        raise UsageError("--let, --zeroed and --skip-traps go with --against")
    if options.count is not None and not 1 <= options.count <= MOST_INPUTS:
        raise UsageError(f"--count: expected a number from 1 to {MOST_INPUTS:,}")
    if options.against == "-" == options.file:
        raise UsageError("only one file can come from standard input")


def _check_interface(program: Program, parameters: list[Parameter], path: str) -> None:
    inputs = [Parameter(name, length is not None) for name, _, length in program.inputs]
    if [each.is_array for each in inputs] != [each.is_array for each in parameters]:
        raise UsageError(
            f"main takes ({', '.join(map(str, parameters))}), but the .input directives of "
            f"{path} take ({', '.join(map(str, inputs))}); write one for each parameter, in order"
        )


def _print_table(cases: list[Case], ring: Ring | None, code_name: str | None) -> None:
    if len(cases) == 1:
        lines = tables.table_of_one(cases[0], ring, code_name)
    else:
        lines = tables.table_of_many(cases, code_name)
    print(*map(printable, lines), "", sep="\n", flush=True)


def _broken_clause(module: tree.Module, case: Case, options: Namespace) -> Explanation:
    failure = Failure("main", list(case.args), case.result)
    report([failure_diagnostic(module, failure)])
    fields = {
        "args": json_arguments(None, case.args),
        "clause": {"kind": case.result.status, "line": case.result.at.line},
        "command": showing_command(options.file, failure),
    }
    lines = ["mismatch: the source breaks its own contract"]
    if case.args and not options.arguments:
        lines.append(printable(f"  reproduce with: {fields['command']}"))
    return lines, fields


def _summary(cases: list[Case], any_counts: bool) -> str:
    if not any_counts:
        return "undecided: no input was found that meets main's requires; give one"
    if overall(cases) == UNDECIDED:
        if not cases:
            return "undecided: the source traps on every input"
        if all(case.result.is_endless for case in cases):
            return (
                "undecided: the source never ends, and the code ran for as long as it was watched"
            )
        return "undecided: no run ended within its budget; see --max-steps and --max-memory"
    words = Counter(case.word for case in cases)
    runs = sum(each.word == AGREES for case in cases for each in case.verdicts)
    statuses = Counter(case.result.status for case in cases if case.word == AGREES)
    endings = ", ".join(f"{number} {status}" for status, number in statuses.most_common())
    summary = f"{counted(runs, 'run')} agree with the interpreter"
    if len(cases) > 1:
        summary += f" on {counted(words[AGREES], 'input')} ({endings})"
    if words[UNDECIDED]:
        summary += f"; undecided on {counted(words[UNDECIDED], 'input')}, over budget"
    return summary


def _shrunk(comparison: Comparison, failure: Verdict, options: Namespace) -> Explanation:
    name = "stdin" if options.file == "-" else os.path.splitext(os.path.basename(options.file))[0]
    try:
        finding = investigate(comparison, failure)
    except KeyboardInterrupt:
        finding = as_found(comparison, failure)
    path = save(finding, options.findings, f"{name}-shrunk.pds", input_paths(options))
    command = path and finding.command(path)
    return finding_lines(finding, path, command), finding_as_json(finding, path, command)


def _smallest_input(failure: Verdict, ring: Ring | None, options: Namespace) -> Explanation:
    words = [format_argument(ring, value) for value in failure.args]
    command = ["pdsc", "run", options.against, *words]
    if options.ring:
        command += ["--ring", options.ring.name]
    if failure.setting.fill is not None:
        command += ["--fill", str(failure.setting.fill)]
    for name, value in options.let:
        command += ["--let", f"{name}={format_argument(None, value)}"]
    actual = failure.actual.describe(ring, failure.expected) if failure.actual else "no outcome"
    lines = [
        f"mismatch: {failure.explanation}",
        f"  smallest failing input: {' '.join(words) or '(none)'}",
        f"  source: {failure.expected.describe(ring, failure.actual)}",
        f"  object: {actual}",
    ]
    if failure.setting.fill is not None and failure.fault == "outcome":
        lines.append("  it fails only with junk in unset cells, as in Mizar; --zeroed allows that")
    if failure.expected.status == "assert":
        lines.append("  if the assertion is a precondition, --skip-traps leaves such inputs out")
    fields = {
        "args": json_arguments(ring, failure.args),
        "interpreter": failure.expected.as_json(ring),
        **tables.verdict_as_json(failure, ring, options.against),
        "command": shlex.join(command),
    }
    shown = [printable(tables.shortened(line, LONGEST_LINE)) for line in lines]
    return [*shown, printable(f"  reproduce with: {fields['command']}")], fields
