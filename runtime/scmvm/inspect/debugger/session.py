"""Carries out the debugger's commands."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import count, islice

from scmvm.inspect.debugger import lines
from scmvm.inspect.debugger.commands import Command, command_named, help_lines
from scmvm.inspect.debugger.expressions import Expression
from scmvm.inspect.debugger.lines import Goal
from scmvm.inspect.debugger.motion import Motion
from scmvm.inspect.debugger.stops import Watchpoint, breakpoint_at
from scmvm.inspect.debugger.values import CommandError, NotHere, Values
from scmvm.inspect.debugger.views import Views
from scmvm.inspect.frames import Activation
from scmvm.inspect.programmap import ProgramMap
from scmvm.inspect.timeline import Timeline
from scmvm.inspect.traced import format_step
from scmvm.outcome import Outcome
from scmvm.printing import Output
from scmvm.program import Program
from scmvm.state import State, outcome_of
from scmvm.text import counted, printable, quote

Lines = Iterable[str]

_LISTED = 10
_MOST_DIGITS = 18
_TOPICS = ("locals", "args", "globals", "breakpoints", "watchpoints", "display", "registers")


class Debugger:
    """`execute` takes a line of input and gives the lines to show. Command `x` is `_do_x`."""

    def __init__(
        self,
        program: Program,
        state: State,
        describe: Callable[[Outcome], Lines],
        max_steps: int | None = None,
        output: Output | None = None,
    ) -> None:
        """`output` gets what the program prints as it comes; else that leads a command's lines."""
        self._printed: list[str] = []
        self.has_quit = False
        self.run = Timeline(ProgramMap(program), state, max_steps)
        self._program = self.run.program
        self._describe = describe
        self._motion = Motion(self.run, output or self._printed.append)
        self._values = Values(self._program, state)
        self._views = Views(self.run, self._values)
        self._numbers = count(1)
        self._displays: dict[int, Expression] = {}
        self._display_numbers = count(1)
        self._selected = 0
        self._repeated: tuple[Command, str] | None = None
        self._next_listed: int | None = None

    def greeting(self) -> list[str]:
        self._motion.show_prints()
        return self._shown(self._report(with_frame=True))

    def _shown(self, answer: Lines) -> list[str]:
        answer = list(answer)
        shown = [printable(line) for line in (*self._printed, *answer)]
        self._printed.clear()
        return shown

    def interrupt(self) -> None:
        self._motion.interrupted = True

    def execute(self, line: str) -> list[str]:
        self._motion.interrupted = False
        try:
            if parsed := self._parse(line):
                command, operand = parsed
                action = getattr(self, "_do_" + command.name.replace("-", "_"))
                return self._shown(action(operand))
        except CommandError as error:
            return [printable(f"error: {error}")]
        return []

    def _parse(self, line: str) -> tuple[Command, str] | None:
        if not line.strip():
            return self._repeated
        word, *rest = line.split(None, 1)
        if word.startswith("#"):
            return None
        self._repeated = None
        command, operand = command_named(word), "".join(rest).strip()
        if operand and not command.operand:
            raise CommandError(f"{command.name} takes no operand")
        needs_operand = command.operand and not command.operand.startswith("[")
        if needs_operand and not operand:
            raise CommandError(f"{command.name} {command.operand}: {command.summary}")
        if command.repeats:
            # A repeated `list` goes on from where it stopped.
            self._repeated = (command, "" if command.name == "list" else operand)
        return command, operand

    def _do_step(self, operand: str) -> Lines:
        if not self._program.compiled:
            return self._do_stepi(operand)
        return self._move(operand, lambda: lines.at_step_boundary)

    def _do_next(self, operand: str) -> Lines:
        return self._move(operand, lambda: lines.next_line(self.run))

    def _do_stepi(self, operand: str) -> Lines:
        return self._move(operand, lambda: lines.always, by_instruction=True)

    def _do_nexti(self, operand: str) -> Lines:
        return self._move(operand, lambda: lines.next_instruction(self.run), by_instruction=True)

    def _do_finish(self, _: str) -> Lines:
        depth = self._where().frame.depth
        return self._move("", lambda: lines.out_of_call(depth))

    def _do_continue(self, operand: str) -> Lines:
        return self._move(operand, lambda: lines.never)

    def _do_back(self, operand: str) -> Lines:
        return self._move(operand, lambda: lines.at_step_boundary, backwards=True)

    def _do_reverse_next(self, operand: str) -> Lines:
        return self._move(operand, lambda: lines.next_line(self.run), backwards=True)

    def _do_backi(self, operand: str) -> Lines:
        return self._move(operand, lambda: lines.always, backwards=True, by_instruction=True)

    def _do_reverse_continue(self, operand: str) -> Lines:
        return self._move(operand, lambda: lines.never, backwards=True)

    def _do_run(self, _: str) -> Lines:
        self._motion.restart()
        return self._report(with_frame=True)

    def _move(
        self,
        times: str,
        new_goal: Callable[[], Goal],
        backwards: bool = False,
        by_instruction: bool = False,
    ) -> Iterator[str]:
        """`new_goal` is asked before each round, as a goal may depend on where it starts."""
        run, motion = self.run, self._motion
        rounds = _number(times, default=1, least=1)
        if backwards and not run.state.steps:
            raise CommandError("the run is at its start")
        if not backwards and run.status():
            raise CommandError("the run has ended; 'back' goes back, and 'run' starts again")
        frame, author = run.frame, self._program.author(run.state.ic)
        motion.shallowest = frame.depth
        for _ in range(rounds):
            goal = new_goal()
            if backwards:
                motion.backward(goal)
            else:
                motion.forward(goal)
            at_an_end = not run.state.steps or run.status()
            if at_an_end or motion.interrupted or (motion.reasons and goal is not lines.never):
                break
        if by_instruction and not backwards and (last := run.last()):
            yield format_step(self._program, run.state.steps, last.position, run.last_writes())
        if backwards and not run.state.steps:
            yield "Back at the start."
        if backwards:  # which may replay the run, and so make new frames for the same calls
            is_same_call = motion.shallowest == frame.depth == run.frame.depth
        else:
            is_same_call = run.frame is frame
        moved_on = not is_same_call or self._program.author(run.state.ic) != author
        yield from self._report(moved_on or bool(motion.reasons), by_instruction)

    def _report(self, with_frame: bool, with_code: bool = False) -> Iterator[str]:
        run, ic, status = self.run, self.run.state.ic, self.run.status()
        self._selected = 0
        self._next_listed = None
        yield from self._motion.reasons
        if status not in ("ok", "outside"):
            if with_frame:
                yield self._views.frame(self._where())
            yield from self._views.place(ic)
            if with_code and self._program.compiled and self._program.line(ic):
                yield from self._views.code(range(ic, ic + 1), ic)
        if not status or status in ("assert", "bounds"):
            yield from self._displayed(self._displays)
        if status:
            yield f"The run ended after {counted(run.state.steps, 'step')}."
            yield from self._describe(outcome_of(self._program.program, run.state, (), status))

    def _do_break(self, operand: str) -> Lines:
        place, *condition = re.split(r"(?:^|\s)if\b", operand, maxsplit=1)
        breakpoint = breakpoint_at(self._program, place.strip() or f"*{self._position()}")
        if condition:
            breakpoint = breakpoint._replace(
                condition=Expression(condition[0].strip(), self._values)
            )
        self._motion.breakpoints[next(self._numbers)] = breakpoint
        return filter(None, [self._motion.descriptions()[-1], breakpoint.note])

    def _do_condition(self, operand: str) -> Lines:
        word, *text = operand.split(None, 1)
        number, breakpoints = _number(word), self._motion.breakpoints
        if number not in breakpoints:
            raise CommandError(f"there is no breakpoint {number}")
        condition = Expression(text[0], self._values) if text else None
        breakpoints[number] = breakpoints[number]._replace(condition=condition)
        return [f"Breakpoint {number} at {breakpoints[number]}"]

    def _do_watch(self, operand: str) -> Lines:
        where = self._where()
        watchpoint = Watchpoint(self._values, operand, where, self._program.author(where.position))
        self._motion.watchpoints[next(self._numbers)] = watchpoint
        return self._motion.descriptions()[-1:]

    def _do_delete(self, operand: str) -> Lines:
        breakpoints, watchpoints = self._motion.breakpoints, self._motion.watchpoints
        existing = {*breakpoints, *watchpoints}
        numbers = {_number(word) for word in operand.split()} or existing
        if missing := numbers - existing:
            raise CommandError(f"there is no breakpoint or watchpoint {min(missing)}")
        for number in numbers:
            breakpoints.pop(number, None)
            watchpoints.pop(number, None)
        return []

    def _do_print(self, operand: str) -> Lines:
        return [self._equation(Expression(operand, self._values))]

    def _equation(self, expression: Expression) -> str:
        text = "IC" if expression.text == "$pc" else expression.text
        return f"{text} = {self._values.show(expression.locate(self._where()))}"

    def _do_display(self, operand: str) -> Lines:
        if not operand:
            return self._displayed(self._displays)
        expression, number = Expression(operand, self._values), next(self._display_numbers)
        self._displays[number] = expression
        return list(self._displayed([number])) or [f"{number}: {operand}, once it is in scope"]

    def _displayed(self, numbers: Iterable[int]) -> Iterator[str]:
        for number in numbers:
            try:
                yield f"{number}: {self._equation(self._displays[number])}"
            except NotHere:
                pass
            except CommandError as error:
                yield f"{number}: {self._displays[number].text}: {error}"

    def _do_undisplay(self, operand: str) -> Lines:
        numbers = {_number(word) for word in operand.split()} or set(self._displays)
        if missing := numbers - self._displays.keys():
            raise CommandError(f"there is no display {min(missing)}")
        for number in numbers:
            del self._displays[number]
        return []

    def _do_info(self, operand: str) -> Lines:
        topic = next((topic for topic in _TOPICS if topic.startswith(operand)), None)
        where = self._where()
        if topic is None:
            raise CommandError(f"no topic {quote(operand)}; choose from {', '.join(_TOPICS)}")
        if topic == "registers":
            return self._views.registers()
        if topic == "display":
            return [f"{n}: {each.text}" for n, each in self._displays.items()] or ["No displays."]
        if topic in ("breakpoints", "watchpoints"):
            return self._motion.descriptions() or ["No breakpoints or watchpoints."]
        variables = self._values.in_scope(where.position, is_global=topic == "globals")
        return [self._views.assignment(each, where) for each in variables] or [f"No {topic}."]

    def _do_backtrace(self, operand: str) -> Lines:
        return self._views.backtrace(_number(operand, least=1) if operand else None)

    def _do_frame(self, operand: str) -> Lines:
        return self._select(_number(operand, default=self._selected))

    def _do_up(self, operand: str) -> Lines:
        return self._select(self._selected + _number(operand, default=1))

    def _do_down(self, operand: str) -> Lines:
        return self._select(self._selected - _number(operand, default=1))

    def _select(self, number: int) -> Lines:
        where = next(islice(self._views.stack(), number, None), None) if number >= 0 else None
        if where is None:
            raise CommandError("there is no such frame; 'backtrace' shows them")
        self._selected = number
        self._next_listed = None
        return [self._views.numbered_frame(number, where), *self._views.place(where.position)]

    def _do_list(self, operand: str) -> Lines:
        if not self._program.source_lines:
            return self._do_disassemble(operand)
        first = self._next_listed
        if operand or first is None:
            is_line = operand.isdigit()
            centre = _number(operand) if is_line else self._program.line(self._position(operand))
            first = max(1, centre - _LISTED // 2)
        self._next_listed = first + _LISTED
        return self._views.source(range(first, first + _LISTED), self._position())

    def _do_disassemble(self, operand: str) -> Lines:
        first = max(0, self._position(operand) - _LISTED // 2)
        return self._views.code(range(first, first + _LISTED), self._position())

    def _do_help(self, operand: str) -> Lines:
        return help_lines(operand)

    def _do_quit(self, _: str) -> Lines:
        self.has_quit = True
        return []

    def _where(self) -> Activation:
        return next(islice(self._views.stack(), self._selected, None))

    def _position(self, place: str = "") -> int:
        """Of the place, or else of the selected frame."""
        if place:
            return min(breakpoint_at(self._program, place).positions)
        return min(self._where().position, len(self._program.listing))


def _number(text: str, default: int = 0, least: int = 0) -> int:
    if not text:
        return default
    if not (text.isascii() and text.isdigit() and len(text) <= _MOST_DIGITS and int(text) >= least):
        raise CommandError(f"expected a number from {least} up, not {quote(text)}")
    return int(text)
