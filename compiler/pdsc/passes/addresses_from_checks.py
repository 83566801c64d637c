"""Goes on from the difference that a check has computed, in place of the index, to save a copy.

    t = i - n; check t < 0; p = i + a; load [p]          … p = t + (a + n), a sum before the loop
    t = i - 2; check t >= 0; load [i + 99]; j = i - 1    … load [t + 101]; j = t + 1

The machine subtracts in place, so i had to be copied only because it was needed again. This runs
after the last `value_numbering`, which would undo it.
"""

from collections import Counter
from collections.abc import Hashable

from pdsc.ir.edit import definitions, home_blocks, use_counts
from pdsc.ir.flow import Flow, flow_of
from pdsc.ir.frequency import frequencies
from pdsc.ir.induction import ahead_of
from pdsc.ir.instructions import READS, Access, Add, Call, Check, Instruction, Sub
from pdsc.ir.linear import Linear, constant_step
from pdsc.ir.model import Block, Jump, Module, Procedure
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import procedure_pass
from pdsc.targets import Law

_FURTHEST = 24  # instructions
_LEAST_USES = 3  # for each time that the end of the array is computed


@procedure_pass("addresses from checks", needs=Law.ORDERED)
def addresses_from_checks(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    checking = [
        block
        for block in flow.order
        if not block.is_rare and any(isinstance(each, Check) for each in block.code)
    ]
    return sum(map(_Rewriter(flow).rewrite, checking)) if checking else 0


class _Rewriter:
    def __init__(self, flow: Flow) -> None:
        self.flow = flow
        self.uses = use_counts(flow)
        self.homes = home_blocks(flow)
        self.made_by = definitions(flow)
        self.computed: dict[Hashable, Operand] = {}  # before a loop

    def rewrite(self, block: Block) -> int:
        changes = 0
        uses_so_far = Counter[Operand]()
        for at, each in enumerate(block.code):
            uses_so_far.update(each.args)
            if not isinstance(each, Check):
                continue
            tested = each.args[0]
            difference = self.made_by.get(tested)
            is_own = self.uses[tested] == 1 and self.homes.get(tested) is block
            if not is_own or not isinstance(difference, (Add, Sub)):
                continue
            later = _until_a_call(block.code[at + 1 : at + _FURTHEST])
            uses_left = self.uses[difference.args[0]] - uses_so_far[difference.args[0]]
            if self._as_index(difference, later, uses_left) or self._in_sum(
                difference, later, block
            ):
                changes += 1
        return changes

    def _as_index(self, difference: Instruction, later: list[Instruction], uses_left: int) -> bool:
        """It takes the place of the index, where that then needs no cell of its own."""
        step = constant_step(difference)
        if step is None:
            return False
        index, added = step
        readers = [each for each in later if index in each.args]
        steps = [each for each in readers if constant_step(each)]
        accesses = [each for each in readers if _is_at(index, each) and index not in each.args[1:]]
        if not accesses or len(steps) + len(accesses) < len(readers):
            return False
        is_stepped = isinstance(later[-1], Jump) and any(
            each.results[0] in later[-1].args for each in steps
        )
        is_an_operand = isinstance(self.made_by.get(index), READS)
        if len(readers) < uses_left and not is_stepped and not is_an_operand:
            return False
        for reader in readers:
            if isinstance(reader, Access):
                reader.offset -= added
            elif own := constant_step(reader):
                reader.args[1] = own[1] - added
            reader.args[0] = difference.results[0]
        return True

    def _in_sum(self, difference: Instruction, later: list[Instruction], block: Block) -> bool:
        """The address is the difference plus the array's end."""
        index, bound = difference.args
        if not isinstance(index, Value):
            return False
        for address in later:
            if not isinstance(address, Add) or index not in address.args:
                continue
            if not any(_is_at(address.results[0], each) for each in later):
                continue
            base = address.args[1] if address.args[0] is index else address.args[0]
            sign = 1 if isinstance(difference, Sub) else -1
            end = self._out_of_loops(Linear.of(base).plus(Linear.of(bound), sign), block)
            if end is not None:
                address.args = [difference.results[0], end]
                return True
        return False

    def _out_of_loops(self, form: Linear, block: Block) -> Operand | None:
        """The form, computed before the outermost loop that leaves it alone, if that pays."""
        outermost, loop = None, self.flow.loop_of.get(block)
        while loop and not any(self.homes.get(atom, block) in loop.blocks for atom in form.terms):
            outermost, loop = loop, loop.parent
        if outermost is None or len(outermost.entries) > 1:
            return None
        frequency = frequencies(self.flow)
        if frequency[block] < _LEAST_USES * frequency[outermost.entries[0]]:
            return None
        key = outermost, form.key()
        if key not in self.computed:
            self.computed[key] = ahead_of(outermost, form)
        return self.computed[key]


def _is_at(address: Value, instruction: Instruction) -> bool:
    return isinstance(instruction, Access) and instruction.args[0] is address


def _until_a_call(code: list[Instruction]) -> list[Instruction]:
    """Across a call the difference might need a place in the frame."""
    for at, each in enumerate(code):
        if isinstance(each, Call):
            return code[:at]
    return code
