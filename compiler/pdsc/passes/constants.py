"""Constant propagation through branches, calls and globals (after Wegman and Zadeck).

    x = 1; while … { if x != 1 { x = 2; } }; f(x)        while … { }; f(1)

A value is constant until a path that can run shows otherwise. `simplify` then drops the dead arms.
"""

from pdsc.ir.branches import known_sign_index
from pdsc.ir.callgraph import call_graph
from pdsc.ir.convention import frame_starts
from pdsc.ir.edit import substitute, use_counts
from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import (
    Add,
    Arithmetic,
    Call,
    Copy,
    Divide,
    Get,
    Instruction,
    Load,
    Mul,
    Set,
)
from pdsc.ir.linear import MOST_BITS
from pdsc.ir.model import Block, Branch, Jump, Module, Procedure, Return
from pdsc.ir.values import Operand, Value
from pdsc.passes.manager import Changes, module_pass
from scmvm.machines.model import divide

Known = int | None  # None: it varies


@module_pass("constants")
def constants(module: Module) -> Changes:
    known = _Solver(module).solve()
    found: dict[Operand, Operand] = {v: number for v, number in known.items() if number is not None}
    if not found:
        return Changes()
    return Changes({each: _substitute_in(each, found) for each in module.procedures.values()})


def _substitute_in(procedure: Procedure, found: dict[Operand, Operand]) -> int:
    flow = flow_of(procedure)
    return substitute(flow.order, {v: found[v] for v in use_counts(flow) if v in found})


def _fold(instruction: Instruction, left: int, right: int) -> Known:
    if isinstance(instruction, Mul):
        return left * right if left.bit_length() + right.bit_length() <= MOST_BITS else None
    return left + right if isinstance(instruction, Add) else left - right


class _Solver:
    def __init__(self, module: Module) -> None:
        self.module = module
        self.graph = call_graph(module)
        self.known: dict[Value, Known] = {}  # a value not here has not been given one yet
        self.reached: set[Block] = set()
        self.pending: list[Instruction] = []
        self.readers: dict[Operand, list[Instruction]] = {}  # those reached so far
        # Stand-ins for what each global holds and what each procedure returns.
        self.stored = {name: Value() for name in module.globals}
        self.returned = {
            name: [Value() for _ in range(procedure.result_count)]
            for name, procedure in module.procedures.items()
        }
        self.owner: dict[Instruction, Procedure] = {
            block.end: procedure
            for procedure in module.procedures.values()
            for block in flow_of(procedure).order
            if isinstance(block.end, Return)
        }

    def solve(self) -> dict[Value, Known]:
        self.known.update(dict.fromkeys(self.module.entry.entry.params))
        self.known.update(dict.fromkeys(frame_starts(self.module, self.graph)))
        self._reach(self.module.entry.entry)
        while self.pending:
            self._visit(self.pending.pop())
        return self.known

    def _reach(self, block: Block) -> None:
        if block not in self.reached:
            self.reached.add(block)
            self.pending += block.code[::-1]
            for instruction in block.code:
                for operand in self._inputs(instruction):
                    if isinstance(operand, Value):
                        self.readers.setdefault(operand, []).append(instruction)

    def _inputs(self, instruction: Instruction) -> list[Operand]:
        if isinstance(instruction, Get):
            return [self.stored[instruction.name]]
        if isinstance(instruction, Call):
            return [*instruction.args, *self.returned[instruction.callee]]
        return instruction.args

    def _learn(self, value: Value, number: Known) -> None:
        if value in self.known:
            if self.known[value] is None or self.known[value] == number:
                return
            number = None
        self.known[value] = number
        self.pending += self.readers.get(value, ())

    def _pass_on(self, values: list[Value], operands: list[Operand] | list[Value]) -> None:
        for value, operand in zip(values, operands, strict=True):
            if isinstance(operand, int):
                self._learn(value, operand)
            elif operand in self.known:
                self._learn(value, self.known[operand])

    def _visit(self, instruction: Instruction) -> None:
        args, results = instruction.args, instruction.results
        if isinstance(instruction, (Arithmetic, Branch, Divide)):
            numbers: list[Known] = []
            for arg in args:
                if isinstance(arg, int):
                    numbers.append(arg)
                elif arg in self.known:
                    numbers.append(self.known[arg])
                else:
                    return
            self._evaluate(instruction, numbers[0], numbers[-1])
        elif isinstance(instruction, Jump):
            self._pass_on(instruction.target.params, args)
            self._reach(instruction.target)
        elif isinstance(instruction, Load):
            self._learn(results[0], None)
        elif isinstance(instruction, Copy):
            self._pass_on(results, args)
        elif isinstance(instruction, Call):
            entry = self.module.procedures[instruction.callee].entry
            self._pass_on(entry.params, args)
            self._pass_on(results, self.returned[instruction.callee])
            self._reach(entry)
        elif isinstance(instruction, Return):
            self._pass_on(self.returned[self.owner[instruction].name], args)
        elif isinstance(instruction, Get):
            self._pass_on(results, [self.stored[instruction.name]])
        elif isinstance(instruction, Set):
            self._pass_on([self.stored[instruction.name]], args)

    def _evaluate(self, instruction: Instruction, left: Known, right: Known) -> None:
        if isinstance(instruction, Branch):
            index = None if left is None else known_sign_index(left, self.module.target.laws)
            taken = None if index is None else instruction.targets[index]
            if taken:
                self._reach(taken)
            else:
                for target in filter(None, instruction.targets):
                    self._reach(target)
        elif left is None or right is None:
            for result in instruction.results:
                self._learn(result, None)
        elif isinstance(instruction, Divide):
            self._pass_on(instruction.results, list[Operand](divide(left, right)))
        else:
            self._learn(instruction.results[0], _fold(instruction, left, right))
