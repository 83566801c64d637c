"""Constant propagation through branches, calls and globals (after Wegman and Zadeck).

    x = 1; while … { if x != 1 { x = 2; } }; f(x)        while … { }; f(1)

A value is constant until a path that can run shows otherwise. `simplify` then drops the dead arms.
"""

from pdsc.ir.branches import known_sign_index
from pdsc.ir.callgraph import call_graph
from pdsc.ir.edit import substitute, use_counts
from pdsc.ir.flow import flow_of
from pdsc.ir.linear import MOST_BITS
from pdsc.ir.model import ARITHMETIC, Block, Instruction, Module, Operand, Procedure, Value
from pdsc.passes.manager import Changes, module_pass
from scmvm.machines.model import divide

Known = int | None  # None: it varies


@module_pass("constants")
def constants(module: Module) -> Changes:
    known = _Solver(module).solve()
    found: dict[Operand, Operand] = {v: number for v, number in known.items() if number is not None}
    return Changes({p: _substitute_in(p, found) for p in module.procedures.values() if found})


def _substitute_in(procedure: Procedure, found: dict[Operand, Operand]) -> int:
    flow = flow_of(procedure)
    return substitute(flow.order, {v: found[v] for v in use_counts(flow) if v in found})


def _fold(op: str, left: int, right: int) -> Known:
    if op == "mul":
        return left * right if left.bit_length() + right.bit_length() <= MOST_BITS else None
    return left + right if op == "add" else left - right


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
            block.code[-1]: procedure
            for procedure in module.procedures.values()
            for block in flow_of(procedure).order
            if block.code[-1].op == "return"
        }

    def solve(self) -> dict[Value, Known]:
        self.known.update(dict.fromkeys(self.module.entry.entry.params))
        for name, procedure in self.module.procedures.items():
            if self.graph.is_recursive(name):
                self.known[procedure.entry.params[-1]] = None  # each call moves the stack's top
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
        if instruction.op == "get":
            return [self.stored[instruction.detail]]
        if instruction.op == "call":
            return [*instruction.args, *self.returned[instruction.detail]]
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
        op, args, results = instruction.op, instruction.args, instruction.results
        if op in ARITHMETIC or op in ("branch", "divmod"):
            numbers: list[Known] = []
            for arg in args:
                if isinstance(arg, int):
                    numbers.append(arg)
                elif arg in self.known:
                    numbers.append(self.known[arg])
                else:
                    return
            self._evaluate(instruction, numbers[0], numbers[-1])
        elif op == "jump":
            self._pass_on(instruction.target.params, args)
            self._reach(instruction.target)
        elif op == "load":
            self._learn(results[0], None)
        elif op == "copy":
            self._pass_on(results, args)
        elif op == "call":
            entry = self.module.procedures[instruction.detail].entry
            self._pass_on(entry.params, args)
            self._pass_on(results, self.returned[instruction.detail])
            self._reach(entry)
        elif op == "return":
            self._pass_on(self.returned[self.owner[instruction].name], args)
        elif op == "get":
            self._pass_on(results, [self.stored[instruction.detail]])
        elif op == "set":
            self._pass_on([self.stored[instruction.detail]], args)

    def _evaluate(self, instruction: Instruction, left: Known, right: Known) -> None:
        if instruction.op == "branch":
            index = None if left is None else known_sign_index(left, self.module.target.laws)
            taken = None if index is None else instruction.targets[index]
            for target in (taken,) if taken else instruction.targets:
                if target:
                    self._reach(target)
        elif left is None or right is None:
            for result in instruction.results:
                self._learn(result, None)
        elif instruction.op == "divmod":
            self._pass_on(instruction.results, list[Operand](divide(left, right)))
        else:
            self._learn(instruction.results[0], _fold(instruction.op, left, right))
