"""Computes each value once, knowing sums by their linear forms.

    t = i + 1; p = a + t; x = load [p]        p = a + i; x = load [p + 1]
    d = x - y; …; e = y - x; branch e         d = x - y; …; branch d, arms swapped

A repeated load stays, since the back end makes it an operand at no cost, but counts as the same
value. Here any store or call may change any element; `keep_elements` looks closer.
"""

from collections.abc import Hashable

from pdsc.ir.edit import inherit_name
from pdsc.ir.flow import flow_of
from pdsc.ir.held_cells import HeldCells
from pdsc.ir.instructions import (
    ANY_ARRAY,
    READS,
    WRITES,
    Access,
    Add,
    Arithmetic,
    Call,
    Copy,
    Divide,
    GlobalAccess,
    Instruction,
    Mul,
    Sub,
)
from pdsc.ir.linear import Forms, Linear
from pdsc.ir.model import Block, Branch, Module, Procedure, Terminator
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import procedure_pass
from pdsc.targets import Law
from scmvm.machines.model import divide


@procedure_pass("value numbering")
def value_numbering(procedure: Procedure, module: Module) -> int:
    return _Numbering(procedure, module.target.laws).run()


class _Numbering:
    block: Block
    code: list[Instruction]

    def __init__(self, procedure: Procedure, laws: Law) -> None:
        self.flow = flow_of(procedure)
        self.commutative = Law.COMMUTATIVE in laws
        self.forms = Forms()
        self.table: dict[Hashable, tuple[Operand, Block]] = {}
        self.same: dict[Operand, Operand] = {}
        self.opposite: dict[Operand, Operand] = {}
        self.cells = HeldCells(self.flow, past_joins=False)
        self.rewrites = 0

    def run(self) -> int:
        same, replaced = self.same, self.same.keys()
        for block in self.flow.dominator_order:
            self.cells.enter(block)
            self.block, self.code = block, []
            for instruction in block.code:
                if same and not replaced.isdisjoint(instruction.args):
                    instruction.args = [same.get(arg, arg) for arg in instruction.args]
                if kept := self._visit(instruction):
                    self.code.append(kept)
            block.code = self.code
        return len(same) + self.rewrites

    def _find(self, key: Hashable) -> Operand | None:
        entry = self.table.get(key)
        return entry[0] if entry and self.flow.dominates(entry[1], self.block) else None

    def _earlier(self, key: Hashable, operand: Operand) -> Operand | None:
        """The value already known by this key; if there is none, `operand` becomes it."""
        new = operand, self.block
        entry = self.table.setdefault(key, new)
        if entry is not new and self.flow.dominates(entry[1], self.block):
            return entry[0]
        self.table[key] = new
        return None

    def _replaced(self, result: Value, operand: Operand | None) -> bool:
        if operand is not None:
            self.same[result] = operand
            inherit_name(result, operand)
        return operand is not None

    def _visit(self, instruction: Instruction) -> Instruction | None:
        """What stays in its place."""
        args = instruction.args
        if isinstance(instruction, Arithmetic):
            if form := self.forms.learn(instruction):
                return self._sum(instruction, form)
            return instruction if self._is_new_product(instruction) else None
        if isinstance(instruction, Terminator):
            if isinstance(instruction, Branch) and args[0] in self.opposite:
                instruction.args = [self.opposite[args[0]]]
                instruction.targets = instruction.targets[::-1]
                self.rewrites += 1
        elif isinstance(instruction, Divide):
            return instruction if self._is_new_division(instruction) else None
        elif isinstance(instruction, Copy):
            self._replaced(instruction.results[0], args[0])
            return None
        elif isinstance(instruction, READS):
            cell, result = self._cell(instruction), instruction.results[0]
            held = self.cells.value_in(cell)
            if held is None:
                self.cells.note(cell, result)
            elif isinstance(held, int):
                self._replaced(result, held)
                return None
            else:
                self.forms[result] = self.forms[held]
        elif isinstance(instruction, WRITES):
            self.cells.overwrite(ANY_ARRAY)
            if not isinstance(instruction, Call):
                self.cells.note(self._cell(instruction), args[-1])
        return instruction

    def _sum(self, instruction: Instruction, form: Linear) -> Instruction | None:
        result = instruction.results[0]
        left, right = instruction.args
        key = form.key()
        plain = form.as_operand()
        if self._replaced(result, self._earlier(key, result) if plain is None else plain):
            return None
        self._earlier(key[0], result)
        if isinstance(instruction, Sub) and isinstance(right, int):
            return Add([result], [left, -right], instruction.source)
        if isinstance(left, int) and not isinstance(instruction, Sub):
            instruction.args = [right, left]
        elif self._has_cancelled(instruction, form) and form.cost() == 1:
            built: list[Instruction] = []
            form.build(built, instruction.source)
            (instruction,) = built
            instruction.results = [result]
            self.rewrites += 1
        if isinstance(instruction, Sub):
            negation = self._find(form.times(-1).key())
            if negation is not None:
                self.opposite[result] = negation
        return instruction

    def _has_cancelled(self, instruction: Instruction, form: Linear) -> bool:
        left, right = instruction.args
        if isinstance(left, int):
            return right not in self.forms[right].terms  # two minus signs may have
        return len(form.terms) < len(self.forms[left].terms) + len(self.forms[right].terms)

    def _is_new_product(self, instruction: Arithmetic) -> bool:
        """Also a sum too long to have a form."""
        operands = tuple(self.forms[arg].key() for arg in instruction.args)
        either_order = isinstance(instruction, Add) or (
            isinstance(instruction, Mul) and self.commutative
        )
        key = instruction.symbol, frozenset(operands) if either_order else operands
        result = instruction.results[0]
        return not self._replaced(result, self._earlier(key, result))

    def _is_new_division(self, instruction: Instruction) -> bool:
        quotient, remainder = instruction.results
        dividend, divisor = instruction.args
        if isinstance(dividend, int) and isinstance(divisor, int):
            self.same.update(zip(instruction.results, divide(dividend, divisor), strict=True))
            return False
        if dividend == 0 or divisor in (0, 1):
            self.same.update({quotient: dividend if divisor == 1 else 0, remainder: 0})
            return False
        operands = self.forms[dividend].key(), self.forms[divisor].key()
        self._replaced(quotient, self._earlier(("div", operands), quotient))
        return not self._replaced(remainder, self._earlier(("mod", operands), remainder))

    def _cell(self, access: Access | GlobalAccess) -> Hashable:
        """Names the cell, having moved the constant part of its address into the offset."""
        if isinstance(access, GlobalAccess):
            return access.name
        address = self.forms[access.args[0]].shifted(access.offset)
        bare = Linear(address.terms)
        base = bare.as_operand()
        if base is None:
            base = self._find(bare.family())
            worth_building = bare.cost() == 1 and max(bare.terms.values()) > 0
            if base is access.args[0] and self.forms[base].constant and worth_building:
                base = bare.build(self.code, access.source)
                self.forms[base] = bare
                self.table[bare.family()] = self.table[bare.key()] = base, self.block
        if base is not None and base != access.args[0]:
            access.args[0], access.offset = base, address.constant - self.forms[base].constant
            self.rewrites += 1
        return address.key()
