"""Runs the IR as it stands after some pass, to see whether that pass changed the outcome."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pdsc.difftest.endings import Ending
from pdsc.ir import model
from pdsc.ir import values as ir
from pdsc.ir.instructions import (
    Add,
    Call,
    Check,
    Copy,
    Divide,
    Get,
    Instruction,
    Load,
    Mul,
    Print,
    Set,
    Store,
    Sub,
)
from pdsc.ir.model import Branch, Jump, Return, Stop
from pdsc.targets.signs import SIGNS, sign_index
from scmvm.machines.model import Value, divide
from scmvm.rings import Ring, element_bytes, format_element


@dataclass
class _Frame:
    code: list[Instruction] = field(default_factory=list)
    position: int = 0
    values: dict[ir.Value, Value] = field(default_factory=dict)

    def enter(self, block: model.Block, arguments: Sequence[Value]) -> None:
        self.code, self.position = block.code, 0
        self.values.update(zip(block.params, arguments, strict=True))


def run_ir(
    module: model.Module, args: Sequence[Value], ring: Ring | None, max_steps: int, max_bytes: int
) -> Ending:
    """The status is "invalid" if the code reads what is unset, or takes an impossible branch."""
    try:
        return _Run(module, ring, max_bytes).finish(args, max_steps)
    except (LookupError, ValueError):
        return Ending("invalid")


class _Run:
    def __init__(self, module: model.Module, ring: Ring | None, max_bytes: int) -> None:
        self.module = module
        self.ring = ring
        self.max_bytes = max_bytes  # of one value
        self.cells: dict[int, Value] = {}
        self.globals: dict[str, Value] = {}
        self.arrays: list[tuple[str, range]] = []
        self.printed: list[str] = []
        self.frames = [_Frame()]

    def finish(self, args: Sequence[Value], max_steps: int) -> Ending:
        self.frames[0].enter(self.module.entry.entry, self.lay_out(args))
        for _ in range(max_steps):
            if ending := self.step():
                return ending._replace(printed=self.printed)
        return Ending("step-limit", printed=self.printed)

    def lay_out(self, args: Sequence[Value]) -> list[Value]:
        free, values = self.module.heap_start, []
        for (name, is_array), argument in zip(self.module.inputs, args, strict=True):
            if is_array:
                self.cells.update(enumerate(argument, free))
                self.arrays.append((name, range(free, free + len(argument))))
                values += [free, len(argument)]
                free += len(argument)
            else:
                values.append(argument)
        if len(values) < len(self.module.entry.entry.params):  # it also takes the stack's top
            values.append(free)
        return values

    def read(self, operand: ir.Operand) -> Value:
        if isinstance(operand, ir.Value):
            return self.frames[-1].values[operand]
        return self.ring.from_integer(operand) if self.ring else operand

    def sign(self, value: Value) -> int:
        """In a ring, whatever is not zero counts as positive."""
        return sign_index(int(value != self.read(0)) if self.ring else value)

    def step(self) -> Ending | None:
        frame = self.frames[-1]
        instruction = frame.code[frame.position]
        frame.position += 1
        args = [self.read(operand) for operand in instruction.args]
        line = instruction.source.line
        match instruction:
            case Jump():
                frame.enter(instruction.target, args)
            case Branch():
                target = instruction.targets[self.sign(args[0])]
                if target is None:
                    return Ending("invalid")
                frame.enter(target, ())
            case Check():
                if not instruction.signs & SIGNS[self.sign(args[0])]:
                    return Ending(instruction.trap.kind, line=line)
            case Stop():
                return Ending(instruction.trap.kind, line=line)
            case Call():
                self.frames.append(_Frame())
                self.frames[-1].enter(self.module.procedures[instruction.callee].entry, args)
            case Return() if len(self.frames) == 1:
                arrays = [(name, [self.cells[k] for k in cells]) for name, cells in self.arrays]
                return Ending("ok", args, arrays)
            case Return():
                self.frames.pop()
                caller = self.frames[-1]
                call = caller.code[caller.position - 1]
                caller.values.update(zip(call.results, args, strict=True))
            case Print():
                self.printed.append(" ".join(map(self.format, instruction.filled(args))))
            case Store():
                self.cells[abs(args[0] + instruction.offset)] = args[1]
            case Set():
                self.globals[instruction.name] = args[0]
            case _:
                results = self.compute(instruction, args)
                if element_bytes(self.ring, results[0]) > self.max_bytes:
                    return Ending("memory-limit")
                frame.values.update(zip(instruction.results, results, strict=True))
        return None

    def format(self, item: str | tuple[Value, ...]) -> str:
        if isinstance(item, str):
            return item
        if len(item) == 1:
            return format_element(self.ring, item[0])
        cells = range(item[0], item[0] + item[1])
        return f"[{', '.join(format_element(None, self.cells[cell]) for cell in cells)}]"

    def compute(self, instruction: Instruction, args: list[Value]) -> Sequence[Value]:
        match instruction:
            case Copy():
                return args
            case Add():
                return [args[0] + args[1]]
            case Sub():
                return [args[0] - args[1]]
            case Mul():
                return [args[0] * args[1]]
            case Divide():
                return divide(*args)
            case Load():
                return [self.cells[abs(args[0] + instruction.offset)]]
            case Get():
                return [self.globals[instruction.name]]
        raise NotImplementedError(f"the IR interpreter does not know '{instruction.kind}'")
