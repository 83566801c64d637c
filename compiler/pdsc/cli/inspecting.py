"""What `debug` and `trace` share: their options, their first state, and how a run's end reads."""

from argparse import ArgumentParser, Namespace

from pdsc.cli.arguments import program_arguments
from pdsc.cli.loading import load_program
from pdsc.cli.options import (
    add_compile_options,
    add_file_and_arguments,
    add_limit_options,
    add_state_options,
    state_keywords,
)
from pdsc.cli.outcomes import failure_message, value_lines
from scmvm import Outcome, Program
from scmvm.inspect.backtrace import trap_values
from scmvm.state import State, first_state


def add_run_options(parser: ArgumentParser, max_steps: int | None = None) -> None:
    """Source is compiled at -O0 unless told otherwise, so that each variable has its cell."""
    add_file_and_arguments(parser)
    add_state_options(parser)
    add_limit_options(parser, max_steps)
    add_compile_options(parser, level=0)


def start_run(options: Namespace) -> tuple[Program, State]:
    program = load_program(options, own_lines=True)
    args = program_arguments(options.arguments, program)
    state = first_state(
        program, args, max_memory=options.max_memory, **state_keywords(options, program)
    )
    state.cells.accelerated = True
    return program, state


def ending_lines(program: Program, outcome: Outcome, options: Namespace) -> list[str]:
    shown = outcome._replace(cells={cell: outcome.memory[cell] for cell in options.show})
    failure = []
    if outcome.status != "ok":
        message = failure_message(program, outcome, options.max_memory)
        failure.append(message + trap_values(program, outcome))
    return [*failure, *value_lines(program.ring, shown)]
