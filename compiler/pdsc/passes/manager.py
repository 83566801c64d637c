"""How a pass is declared and run."""

from collections import Counter
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from pdsc.ir.model import Module, Procedure
from pdsc.targets import Law

Changes = Counter[Procedure]


class Tidy(Enum):
    """What a pass wants done to the code before it."""

    NOTHING = auto()
    SIMPLE = auto()  # no copies, decided branches or needless blocks
    FULLY = auto()  # also, each value is computed once, and is used


class Pass(NamedTuple):
    """Its function counts the changes that it makes."""

    name: str
    on_procedure: Callable[[Procedure, Module], int] | None = None
    on_module: Callable[[Module], Changes] | None = None
    needs: Law = Law.NONE  # the pass is left out on a target without these
    wants: Tidy = Tidy.NOTHING
    tidies: bool = False  # it clears up after others, and gives only its own kind more to do
    grows: bool = False  # it can do more once there is a size budget
    trigger: str = ""  # see `after`

    def after(self, other: "Pass") -> "Pass":
        """This pass, but only for what the other has just changed."""
        return self._replace(trigger=other.name)


def procedure_pass(
    name: str,
    needs: Law = Law.NONE,
    wants: Tidy = Tidy.NOTHING,
    tidies: bool = False,
    grows: bool = False,
) -> Callable[[Callable[[Procedure, Module], int]], Pass]:
    return lambda function: Pass(
        name, on_procedure=function, needs=needs, wants=wants, tidies=tidies, grows=grows
    )


def module_pass(
    name: str, needs: Law = Law.NONE, wants: Tidy = Tidy.NOTHING, grows: bool = False
) -> Callable[[Callable[[Module], Changes]], Pass]:
    return lambda function: Pass(name, on_module=function, needs=needs, wants=wants, grows=grows)


class PassRunner:
    """Skips a procedure, or a module, that has not changed since the same pass last saw it."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self._all_edits = Changes()
        self._real_edits = Changes()  # by passes other than those that tidy
        self._seen: dict[Pass, Changes] = {}  # the edits up to each pass's last run
        self._latest: dict[str, Changes] = {}  # what that run changed

    def run(self, step: Pass) -> int:
        edits = self._all_edits if step.tidies else self._real_edits
        seen = self._seen.get(step)
        has_budget = step.grows and self.module.growth_left > 0
        changes = Changes()
        procedures = list(self.module.procedures.values())
        if step.trigger:
            changed = self._latest.get(step.trigger, Changes())
            procedures = [each for each in procedures if changed[each]]
        if step.on_module and procedures and (has_budget or seen != edits):
            changes = step.on_module(self.module)
        if step.on_procedure:
            for procedure in procedures:
                if seen is None or has_budget or seen[procedure] != edits[procedure]:
                    changes[procedure] = step.on_procedure(procedure, self.module)
        changes = +changes  # without those that are 0, as most are
        self._all_edits.update(changes)
        if not step.tidies:
            self._real_edits.update(changes)
        self._seen[step] = edits.copy()
        self._latest[step.name] = changes
        return changes.total()
