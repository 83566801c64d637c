"""How a pass is declared and run."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from pdsc.ir.model import Module, Procedure
from pdsc.targets import Law


class Pass(NamedTuple):
    """Its function gives the number of changes that it made."""

    name: str
    on_procedure: Callable[[Procedure, Module], int] | None = None
    on_module: Callable[[Module], int] | None = None
    needs: Law = Law.NONE  # the pass is left out on a target without these


def procedure_pass(
    name: str, needs: Law = Law.NONE
) -> Callable[[Callable[[Procedure, Module], int]], Pass]:
    return lambda function: Pass(name, on_procedure=function, needs=needs)


def module_pass(name: str, needs: Law = Law.NONE) -> Callable[[Callable[[Module], int]], Pass]:
    return lambda function: Pass(name, on_module=function, needs=needs)


class PassRunner:
    """Skips a pass where nothing has changed since it last ran."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self._edits: Counter[Procedure | None] = Counter()  # None stands for the whole module
        self._seen: dict[tuple[Pass, Procedure | None], int] = {}

    def run(self, step: Pass) -> int:
        if step.on_module:
            if self._seen.get((step, None)) == self._edits.total():
                return 0
            changes = step.on_module(self.module)
            self._edits[None] += changes
            self._seen[step, None] = self._edits.total()
            return changes
        total = 0
        for procedure in self.module.procedures.values():
            before = self._edits[None] + self._edits[procedure]
            if step.on_procedure and self._seen.get((step, procedure)) != before:
                changes = step.on_procedure(procedure, self.module)
                self._edits[procedure] += changes
                self._seen[step, procedure] = before + changes
                total += changes
        return total
