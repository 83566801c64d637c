"""The IR as text, for `--emit ir`."""

from collections import Counter

from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import (
    Access,
    Arithmetic,
    Call,
    Check,
    Copy,
    Divide,
    GlobalAccess,
    Instruction,
    Print,
)
from pdsc.ir.model import Block, Branch, Jump, Module, Procedure, Stop
from pdsc.ir.values import Operand, Value
from pdsc.targets.signs import SIGNS, SYMBOLS
from scmvm.numerals import format_integer
from scmvm.objectfile.strings import format_string


class Printer:
    """Names one procedure's values and blocks in order, so that output is repeatable."""

    def __init__(self, procedure: Procedure, earlier: "Printer | None" = None) -> None:
        """It keeps the names that an earlier printer of the procedure gave."""
        self.procedure = procedure
        self.flow = flow_of(procedure)
        self._names: dict[Value, str] = {}
        self._taken: Counter[str] = Counter()
        self._numbers: dict[Block, int] = {}
        if earlier:
            self._names = earlier._names
            self._taken = earlier._taken
            self._numbers = earlier._numbers
        for block in self.flow.order:
            self._numbers.setdefault(block, len(self._numbers))

    def operand(self, operand: Operand) -> str:
        if not isinstance(operand, Value):
            return format_integer(operand)
        if operand not in self._names:
            number = self._taken[operand.name]
            self._taken[operand.name] += 1
            suffix = f".{number}" if number else ""
            self._names[operand] = operand.name + suffix if operand.name else f"%{number}"
        return self._names[operand]

    def _list(self, operands: list[Operand] | list[Value]) -> str:
        return ", ".join(map(self.operand, operands))

    def name(self, block: Block) -> str:
        return f"{block.hint or 'b'}{self._numbers[block]}"

    def heading(self, block: Block) -> str:
        if block is self.procedure.entry:
            return f"proc {self.procedure.name}({self._list(block.params)}):"
        return self.name(block) + (f"({self._list(block.params)}):" if block.params else ":")

    def arms(self, branch: Branch) -> dict[Block, str]:
        """Each target of a branch, with the comparison that leads to it."""
        signs: dict[Block, int] = {}
        for sign, target in zip(SIGNS, branch.targets, strict=True):
            if target is not None:
                signs[target] = signs.get(target, 0) | sign
        return {t: f"{SYMBOLS[s]} 0" if s in SYMBOLS else "always" for t, s in signs.items()}

    def instruction(self, instruction: Instruction) -> str:
        right = self._right_side(instruction)
        return f"{self._list(instruction.results)} = {right}" if instruction.results else right

    def _right_side(self, instruction: Instruction) -> str:
        args = [self.operand(arg) for arg in instruction.args]
        listed = ", ".join(args)
        match instruction:
            case Copy():
                return listed
            case Arithmetic():
                return f"{args[0]} {instruction.symbol} {args[1]}"
            case Access(offset=offset):
                added = f" + {format_integer(offset)}" if offset else ""
                return " := ".join([f"[{args[0]}{added}]", *args[1:]])
            case GlobalAccess():
                return " := ".join([f"@{instruction.name}", *args])
            case Divide():
                return f"divmod {listed}"
            case Check(signs=signs, trap=trap):
                return f"check {listed} {SYMBOLS[signs]} 0 else {trap.kind}"
            case Call():
                return f"call {instruction.callee}({listed})"
            case Jump():
                return f"jump {self.name(instruction.target)}" + (f"({listed})" if args else "")
            case Branch():
                arms = self.arms(instruction).items()
                return f"branch {listed}: " + ", ".join(f"{s} to {self.name(t)}" for t, s in arms)
            case Print():
                return f"print {', '.join(map(_printed, instruction.filled(args)))}".rstrip()
            case Stop():
                return f"trap {instruction.trap.kind}"
        return f"{instruction.kind} {listed}".rstrip()


def _printed(item: str | tuple[str, ...]) -> str:
    if isinstance(item, str):
        return format_string(item)
    return f"[{'; '.join(item)}]" if len(item) == 2 else item[0]


def format_module(module: Module, printers: dict[str, Printer] | None = None) -> str:
    """Calls that share `printers` give each value and block the same name."""
    if printers is None:
        printers = {}
    parts = []
    for name, procedure in module.procedures.items():
        printer = printers[name] = Printer(procedure, printers.get(name))
        lines = []
        for block in printer.flow.order:
            lines.append(printer.heading(block))
            lines += [f"  {printer.instruction(instruction)}" for instruction in block.code]
        parts.append("\n".join(lines) + "\n")
    return "\n".join(parts)
