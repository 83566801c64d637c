"""Finds the arrays, globals and results that never hold a negative number.

    queue[tail] = at + 1; … at = queue[head];        at >= 0, since all that is stored is

The proof is an induction over the run: if all that was read so far is >= 0, so is all that is
written. One holder may lean on others, so they are assumed together. Where one of them fails, the
proof starts again without it.
"""

from functools import cached_property
from typing import NamedTuple

from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Call, Get, Instruction, Load, Set, Store
from pdsc.ir.model import Module, Procedure, Return
from pdsc.ir.prover import THOROUGH, Prover
from pdsc.ir.values import Operand, Value

_MOST_FAILURES = 12
_MOST_WRITES = 64  # to one holder

Holder = (
    int | str | tuple[str, int]
)  # bits of arrays, a global, or a procedure and a result's index


class _Write(NamedTuple):
    procedure: Procedure
    point: Instruction
    operand: Operand


class NeverNegative:
    """Good while the module stays as it is."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self._prover = Prover(module, self._assume)
        self._proved: set[Holder] = set()
        self._failed: set[Holder] = set()
        self._assumed: list[Holder] = []

    def vouches_for(self, value: Value, read: Instruction) -> bool:
        """For a result of a load, of a global's read, or of a call."""
        holder = self._holder(value, read)
        while holder is not None and holder not in self._proved and holder not in self._failed:
            if len(self._failed) >= _MOST_FAILURES:
                return False
            self._try(holder)
        return holder in self._proved

    def _holder(self, value: Value, read: Instruction) -> Holder | None:
        match read:
            case Load() if not read.arrays & self.module.input_arrays:
                return read.arrays
            case Get():
                return read.name
            case Call():
                return read.callee, read.results.index(value)
        return None

    def _assume(self, value: Value, read: Instruction) -> bool:
        holder = self._holder(value, read)
        if holder is None or holder in self._failed:
            return False
        if holder not in self._proved and holder not in self._assumed:
            self._assumed.append(holder)
        return True

    def _try(self, holder: Holder) -> None:
        """Proves it and all that it leans on, or finds one of them that fails."""
        self._prover.forget()
        self._assumed = [holder]
        for each in self._assumed:  # the list grows as the proofs lean on more
            writes = self._writes_to(each)
            if len(writes) > _MOST_WRITES or not all(map(self._is_safe, writes)):
                self._failed.add(each)
                return
        self._proved.update(self._assumed)

    def _is_safe(self, write: _Write) -> bool:
        known = self._prover.knowledge(write.procedure)
        return self._prover.shows(known.forms[write.operand], known, write.point, THOROUGH)

    def _writes_to(self, holder: Holder) -> list[_Write]:
        if not isinstance(holder, int):
            return self._writes.get(holder, [])
        shared = [bits for bits in self._writes if isinstance(bits, int) and bits & holder]
        return [write for bits in shared for write in self._writes[bits]]

    @cached_property
    def _writes(self) -> dict[Holder, list[_Write]]:
        found: dict[Holder, list[_Write]] = {}
        for name, procedure in self.module.procedures.items():
            for each in flow_of(procedure).instructions():
                written: dict[Holder, Operand] = {}
                if isinstance(each, Store):
                    written = {each.arrays: each.args[1]}
                elif isinstance(each, Set):
                    written = {each.name: each.args[0]}
                elif isinstance(each, Return):
                    written = {(name, index): arg for index, arg in enumerate(each.args)}
                for holder, operand in written.items():
                    found.setdefault(holder, []).append(_Write(procedure, each, operand))
        return found
