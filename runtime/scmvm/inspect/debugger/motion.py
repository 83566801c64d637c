"""Moves a run either way until it reaches a goal, a breakpoint, a watchpoint or an end."""

from scmvm.inspect.debugger.lines import Goal, never
from scmvm.inspect.debugger.stops import Breakpoint, Watchpoint
from scmvm.inspect.debugger.values import CommandError
from scmvm.inspect.timeline import Timeline
from scmvm.machines.model import Value
from scmvm.printing import Output, Printer


class Motion:
    """After a move, `reasons` says what stopped it early, if anything but an end did."""

    def __init__(self, run: Timeline, output: Output) -> None:
        self.run = run
        self._output = output
        self._printer = Printer(run.program.program, run.state.cells.limit)
        self._has_stopped_here = False  # at a breakpoint
        self.breakpoints: dict[int, Breakpoint] = {}
        self.watchpoints: dict[int, Watchpoint] = {}
        self.reasons: list[str] = []
        self.shallowest = 0  # the least depth of calls that going back has passed
        self.interrupted = False  # a signal handler may set this, to stop between two steps

    def forward(self, goal: Goal) -> None:
        self.reasons = []
        if goal is never and not self.run.state.steps and not self._has_stopped_here:
            # As in gdb the run has yet to start, even if no start-up code comes before main.
            self._check_breakpoints()
            if self.reasons:
                return
        stops = {n for breakpoint in self.breakpoints.values() for n in breakpoint.positions}
        stops.update(self.run.program.program.prints)
        while not self.run.status():
            if goal is never and not self.watchpoints:
                self.run.hurry(stops)
            else:
                self.run.forward()
            self.show_prints()
            self._check_watchpoints(backwards=False)
            self._check_breakpoints()
            if self.reasons or goal(self.run):
                return

    def backward(self, goal: Goal) -> None:
        """A watchpoint stops the run just before the change."""
        self.reasons = []
        while self.run.state.steps:
            self._check_watchpoints(backwards=True)
            self.run.back()
            self.shallowest = min(self.shallowest, self.run.frame.depth)
            self._check_breakpoints()
            if self.reasons or goal(self.run):
                return

    def restart(self) -> None:
        self.run.restart()
        self._has_stopped_here = False
        self.show_prints()
        self.forward(never)

    def show_prints(self) -> None:
        if self.run.state.ic in self.run.program.program.prints:
            for line in self._printer.lines_at(self.run.state):
                self._output(line)

    def descriptions(self) -> list[str]:
        stops = {n: f"Breakpoint {n} at {each}" for n, each in self.breakpoints.items()}
        stops |= {
            n: f"Watchpoint {n} on {each.description}" for n, each in self.watchpoints.items()
        }
        return [stops[number] for number in sorted(stops)]

    def _check_breakpoints(self) -> None:
        run, earlier = self.run, len(self.reasons)
        for number, breakpoint in self.breakpoints.items():
            try:
                if breakpoint.stops(run):
                    self.reasons.append(f"Breakpoint {number}")
            except CommandError as error:
                self.reasons.append(f"Breakpoint {number}, whose condition failed: {error}")
        self._has_stopped_here = len(self.reasons) > earlier
        if self.interrupted:
            self.reasons.append("Interrupted")

    def _check_watchpoints(self, backwards: bool) -> None:
        for number, watchpoint in self.watchpoints.items():
            if change := watchpoint.change(self.run):
                name, write = change
                verb = "is about to change" if backwards else "changed"
                values = f"from {self._format(write.old)} to {self._format(write.new)}"
                self.reasons.append(f"Watchpoint {number}: {name} {verb} {values}{self._culprit()}")

    def _culprit(self) -> str:
        program, last = self.run.program, self.run.last()
        position = last.position if last else 0
        line = program.line(position) if program.compiled else 0
        return f" on line {line}" if line else f" at position {position}"

    def _format(self, value: Value | None) -> str:
        return "unset" if value is None else self.run.program.format(value)
