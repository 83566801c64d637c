"""What a program means. Compiled code is right when it agrees with this.

It takes only the syntax from the front end: it resolves names and evaluates constants itself, and
shares nothing with the passes, so that a fault of theirs shows as a difference.
"""

from collections.abc import Sequence

from pdsc.frontend import tree
from pdsc.frontend.collector import collector_paused
from pdsc.frontend.walking import has_clauses
from pdsc.interpreter.clauses import ClauseWriter
from pdsc.interpreter.execution import Entry, Execution, Result
from pdsc.interpreter.meter import Meter
from pdsc.interpreter.postfix import Writer, flatten
from scmvm.limits import DEFAULT_MAX_MEMORY
from scmvm.machines.model import Value
from scmvm.rings import Ring, ring_named

__all__ = ["Interpreter", "Result"]


class Interpreter:
    """Runs one checked program, over the integers or over a ring whose part of it fits.

    Contracts speak of integers, so over another ring they are not checked.
    """

    def __init__(
        self, module: tree.Module, ring: Ring | None = None, writer: Writer | None = None
    ) -> None:
        """A `writer` of one's own can add operations that observe the run."""
        self.ring = None if ring == ring_named("Z") else ring
        checks = self.ring is None and has_clauses(module)
        if writer is None:
            writer = ClauseWriter(module) if checks else Writer(module, self.ring)
        self.code = flatten(module, writer)
        self.procedures = {each.name: each for each in module.procedures}

    def kinds(self, procedure: str = "main") -> list[str]:
        """Of its parameters, as a chooser of inputs names them."""
        parameters = self.procedures[procedure].parameters
        return ["array" if each.is_array else "free" for each in parameters]

    def run(
        self,
        args: Sequence[Value] = (),
        max_steps: int | None = None,
        max_memory: int = DEFAULT_MAX_MEMORY,
        max_value_bytes: int | None = None,
        procedure: str = "main",
        as_in_clause: bool = False,
    ) -> Result:
        """`args` holds a number, or a list of them, for each parameter of the procedure."""
        meter = Meter(self.ring, max_memory, max_value_bytes)
        routine = self.code.routines[procedure]
        if as_in_clause:
            routine = self.code.definitions.get(procedure, routine)
        entry = Entry(routine, self.procedures[procedure].parameters, args)
        with collector_paused():  # no value refers to itself
            return Execution(self.code, meter, entry).finish(max_steps)
