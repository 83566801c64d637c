"""The instructions and labels of a file, one a line or joined as the Mizar library joins them."""

from scmvm.errors import did_you_mean
from scmvm.machines.model import DISTANCE, POSITION, Instruction, Machine
from scmvm.numerals import parse_integer
from scmvm.objectfile.instructions import InstructionReader
from scmvm.objectfile.operands import MAX_CELL_BRACKETS, NUMBER_NAMES, Label
from scmvm.objectfile.plain_lines import PlainLines
from scmvm.objectfile.scanner import NAME, Mistake, Scanner
from scmvm.rings.protocol import Ring
from scmvm.text import quote

MAX_OPEN_BRACKETS = 10_000

_CLOSERS = {"(": ")", "<%": "%>"}
_JOINERS = ("';'", "’;’", "‘;’", "^", "+*")
# A line that starts with one of these goes on with the operand that ended the line before.
_CONTINUATIONS = ("+", "-", "*", "/", "SCM")


class CodeReader:
    def __init__(self, scanner: Scanner, machine: Machine, ring: Ring | None) -> None:
        self.scanner = scanner
        self.plain_lines = PlainLines(machine)
        self.instructions = InstructionReader(scanner, machine, ring)
        self.code: list[Instruction] = []
        self.offsets: list[int] = []
        self.labels: dict[str, int] = {}
        self.open_brackets: list[tuple[str, int]] = []
        self.has_joiners = False
        self.joined = True  # whether an instruction may follow on the same line
        # Why the "(" just passed did not begin an instruction, as in (SBP,2) := 0.
        self.bracket_mistake: Mistake | None = None

    def read_next(self) -> None:
        """Read an instruction, a label, a bracket or a joiner."""
        fresh = self.scanner.on_new_line()
        self.joined |= fresh
        if fresh and self._plain_line() or self._label() or self._punctuation():
            return
        if self.scanner.sees(("#", "//", "/*", ";", "--")):
            raise Mistake(self.scanner.at, "comments start with '::' in an object file")
        if not self.joined:
            raise self.scanner.expected("the end of the line")
        self._instruction()

    def recover(self, mistake: Mistake) -> bool:
        """Whether reading can go on from the next line: not in code that is wrapped."""
        line_start = self.scanner.text.rfind("\n", 0, mistake.offset)
        within = any(offset < line_start for _, offset in self.open_brackets)
        self.open_brackets.clear()
        self.bracket_mistake = None
        return not (within or self.has_joiners)

    def jumps(self) -> list[int]:
        return [
            position
            for position, (operation, operands) in enumerate(self.code)
            if operands and operation.kinds[-1] in (POSITION, DISTANCE)
        ]

    def check_brackets(self) -> None:
        if self.bracket_mistake:
            raise self.bracket_mistake
        if self.open_brackets:
            opener, offset = self.open_brackets[-1]
            raise Mistake(offset, f"this '{opener}' has no '{_CLOSERS[opener]}'")

    def position_of(self, target: int | Label) -> int:
        if not isinstance(target, Label):
            return target
        if target.name not in self.labels:
            advice = did_you_mean(target.name, self.labels)
            raise Mistake(target.offset, f"there is no label {quote(target.name)}{advice}")
        return self.labels[target.name]

    def resolve(self, position: int) -> None:
        """Put a number in the place of the label, if the jump has one."""
        operation, operands = self.code[position]
        target = operands[-1]
        if not isinstance(target, Label):
            if target < 0 and operation.kinds[-1] == POSITION:
                raise Mistake(self.offsets[position], "this machine jumps to positions, from 0 up")
        elif target.name in NUMBER_NAMES and target.name not in self.labels:
            self.code[position] = operation(*operands[:-1], NUMBER_NAMES[target.name])
        else:
            origin = position if operation.kinds[-1] == DISTANCE else 0
            self.code[position] = operation(*operands[:-1], self.position_of(target) - origin)

    def _plain_line(self) -> bool:
        scanner = self.scanner
        start, last = scanner.at, scanner.last
        end = scanner.line_end(start)
        instruction = self.plain_lines.read(scanner.text[start:end], start)
        if instruction is None:
            return False
        scanner.move_to(end)
        if scanner.sees(_CONTINUATIONS):
            scanner.move_to(last)
            return False
        self._add(instruction, start)
        return True

    def _instruction(self) -> None:
        scanner = self.scanner
        start = scanner.at
        try:
            self._add(self.instructions.read(), start)
        except Mistake as first_account:
            mistake = self.instructions.explain(first_account)
            if self.bracket_mistake and self.bracket_mistake.reach >= mistake.reach:
                mistake = self.bracket_mistake
            if not scanner.take("("):
                raise mistake from None
            self._open("(", start)
            self.bracket_mistake = mistake

    def _open(self, opener: str, offset: int) -> None:
        if len(self.open_brackets) == MAX_OPEN_BRACKETS:
            raise Mistake(offset, f"brackets nest more than {MAX_OPEN_BRACKETS:,} deep")
        self.open_brackets.append((opener, offset))
        self.joined = True

    def _add(self, instruction: Instruction, offset: int) -> None:
        self.code.append(instruction)
        self.offsets.append(offset)
        self.joined = False
        self.bracket_mistake = None

    def _label(self) -> bool:
        """Also a stated position, as in a numbered listing or the library's `3 .--> halt`."""
        found = self.scanner.match(rf"({NAME})[ \t]*:(?![:=])|([0-9]+)\s*(?::(?![:=])|\.-->)")
        if found is None:
            return False
        name, position = found[1], len(self.code)
        if name in self.labels:
            raise Mistake(found.start(), f"the label {quote(name)} is already defined")
        if name:
            self.labels[name] = position
        elif parse_integer(found[2]) != position:
            raise Mistake(found.start(), f"this instruction is at position {position}")
        return True

    def _punctuation(self) -> bool:
        scanner = self.scanner
        start = scanner.at
        innermost = self.open_brackets[-1][0] if self.open_brackets else None
        if scanner.take("<%"):
            self._open("<%", start)
        elif scanner.sees("((") and scanner.peek(rf"\({{{MAX_CELL_BRACKETS + 2}}}"):
            scanner.take("(")  # no instruction begins with so many
            self._open("(", start)
        elif innermost and scanner.sees(_CLOSERS[innermost]):
            if self.bracket_mistake:
                raise self.bracket_mistake
            scanner.take(_CLOSERS[self.open_brackets.pop()[0]])
            self.joined = False
        elif scanner.sees((")", "%>")):
            closer = ")" if scanner.sees(")") else "%>"
            if innermost:
                raise Mistake(start, f"expected '{_CLOSERS[innermost]}', found '{closer}'")
            raise Mistake(start, f"this '{closer}' closes nothing")
        elif any(map(scanner.take, _JOINERS)) or innermost == "<%" and scanner.take(","):
            self.joined = self.has_joiners = True
        elif scanner.sees(";") and not scanner.on_new_line():
            # Only as the end of a Mizar sentence: elsewhere it may be meant to start a comment.
            return scanner.match(r";(?=[ \t]*(?:\n|::|\Z))") is not None
        else:
            # Load makes a program of one instruction.
            return scanner.sees("Load") and scanner.match(r"Load\b") is not None
        return True
