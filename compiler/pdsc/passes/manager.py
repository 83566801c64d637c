"""How a pass is declared and run."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from pdsc.ir.model import Module, Procedure
from pdsc.targets import Law

Changes = Counter[Procedure]


class Pass(NamedTuple):
    """Its function counts the changes that it makes."""

    name: str
    on_procedure: Callable[[Procedure, Module], int] | None = None
    on_module: Callable[[Module], Changes] | None = None
    needs: Law = Law.NONE  # the pass is left out on a target without these
    tidies: bool = False  # it only clears up after other passes


def procedure_pass(
    name: str, needs: Law = Law.NONE, tidies: bool = False
) -> Callable[[Callable[[Procedure, Module], int]], Pass]:
    return lambda function: Pass(name, on_procedure=function, needs=needs, tidies=tidies)


def module_pass(name: str, needs: Law = Law.NONE) -> Callable[[Callable[[Module], Changes]], Pass]:
    return lambda function: Pass(name, on_module=function, needs=needs)


class PassRunner:
    """Skips a pass that tidies a procedure which no other kind of pass has touched since."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self._edits: Changes = Counter()
        self._tidied: dict[tuple[Pass, Procedure], int] = {}

    def run(self, step: Pass) -> int:
        changes = step.on_module(self.module) if step.on_module else Changes()
        if step.on_procedure:
            for procedure in self.module.procedures.values():
                if not step.tidies or self._tidied.get((step, procedure)) != self._edits[procedure]:
                    changes[procedure] = step.on_procedure(procedure, self.module)
                    self._tidied[step, procedure] = self._edits[procedure]
        if not step.tidies:
            self._edits.update(changes)
        return changes.total()
