"""The instructions and labels of a file, one a line or joined as the Mizar library joins them."""

from scmvm.errors import did_you_mean
from scmvm.machines.effects import Branch, Jump
from scmvm.machines.model import DISTANCE, HALT, POSITION, Instruction, Machine
from scmvm.machines.scmpds import GO, SCMPDS
from scmvm.numerals import parse_integer
from scmvm.objectfile.instructions import InstructionReader
from scmvm.objectfile.macros import MACROS
from scmvm.objectfile.operands import (
    MAX_CELL_BRACKETS,
    NUMBER_NAMES,
    Label,
    read_cell,
    read_factor,
    read_number,
    read_target,
)
from scmvm.objectfile.plain_lines import PlainLines
from scmvm.objectfile.scanner import NAME, NAME_START, FinalMistake, Mistake, Scanner
from scmvm.rings.protocol import Ring
from scmvm.text import counted, quote

MAX_OPEN_BRACKETS = 10_000

MAX_EXPANSION = 1_000_000
_MACRO_HEAD = r"((?:if|while)[ \t]*[<>=]+[ \t]*0|for[ \t]*-[ \t]*\w+)\s*\("
_JOINERS = ("';'", "’;’", "‘;’", "^", "+*")
# A line that starts with one of these goes on with the operand that ended the line before.
_CONTINUATIONS = ("+", "-", "*", "/", "SCM")


class Expansion:
    """How many instructions names have brought into a file, its other names included."""

    size = 0


class _Opening:
    """A bracket, a macro or a `stop` that awaits its end."""

    def __init__(self, opener: str, offset: int, first: int) -> None:
        self.opener, self.offset = opener, offset
        self.starts = [first]  # the position of each program in it
        self.cell = (0, 0)  # a macro's (a,k)
        self.step = 0  # the n of a `for`

    @property
    def closer(self) -> str:
        return "%>" if self.opener == "<%" else ")"


class CodeReader:
    def __init__(
        self, scanner: Scanner, machine: Machine, ring: Ring | None, expansion: Expansion
    ) -> None:
        self.scanner = scanner
        self.machine = machine
        self.expansion = expansion
        self.plain_lines = PlainLines(machine)
        self.instructions = InstructionReader(scanner, machine, ring)
        self.code: list[Instruction] = []
        self.offsets: list[int] = []
        self.labels: dict[str, int] = {}
        self.open_brackets: list[_Opening] = []
        self.has_joiners = False
        self.joined = True  # whether an instruction may follow on the same line
        # Why the "(" just passed did not begin an instruction, as in (SBP,2) := 0.
        self.bracket_mistake: Mistake | None = None

    def read_next(self) -> None:
        """Read an instruction, a label, a bracket, a joiner, a name or the head of a macro."""
        fresh = self.scanner.on_new_line()
        if fresh:
            self.joined = True
            if self._plain_line():
                return
        if self._label() or self._punctuation():
            return
        if self.scanner.sees(("#", "//", "/*", ";", "--")):
            raise Mistake(self.scanner.at, "comments start with '::' in an object file")
        if not self.joined:
            raise self.scanner.expected("the end of the line")
        if not (self._macro() or self._named_program()):
            self._instruction()

    def read_one_program(self) -> None:
        """For `.let`: up to where brackets are closed and no joiner follows."""
        scanner = self.scanner
        while self.joined or self.open_brackets or scanner.sees(_JOINERS):
            if scanner.at_end() or (scanner.on_new_line() and scanner.sees(".")):
                self.check_brackets()
                raise scanner.expected("a number or a program")
            start = scanner.at
            self.read_next()
            if self.labels:
                raise Mistake(start, "a named program may be used twice, so it can hold no label")
        if not scanner.on_new_line() and not scanner.at_end() and not self._punctuation():
            raise scanner.expected("the end of the line")

    def recover(self, mistake: Mistake) -> bool:
        """Whether reading can go on from the next line: not in code that is wrapped."""
        line_start = self.scanner.text.rfind("\n", 0, mistake.offset)
        within = any(each.offset < line_start for each in self.open_brackets)
        self.open_brackets.clear()
        self.bracket_mistake = None
        return not (within or self.has_joiners)

    def jumps(self) -> list[int]:
        return [
            position
            for position, instruction in enumerate(self.code)
            if isinstance(instruction.operation.effect, (Jump, Branch))
        ]

    def check_brackets(self) -> None:
        if self.bracket_mistake:
            raise self.bracket_mistake
        if self.open_brackets:
            last = self.open_brackets[-1]
            lacks = "program after it" if last.opener == "stop" else f"'{last.closer}'"
            raise Mistake(last.offset, f"this '{last.opener}' has no {lacks}")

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
        elif self.scanner.names and target.name in self.scanner.names:
            self.scanner.move_to(target.offset)
            self.code[position] = operation(*operands[:-1], read_factor(self.scanner))
            self.resolve(position)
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
        self._add([instruction], [start])
        return True

    def _macro(self) -> bool:
        scanner, start = self.scanner, self.scanner.at
        if not scanner.sees(("if", "while", "for", "stop", "Stop", "Goto")):
            return False
        if scanner.match(r"stop\b"):
            self._open("stop", start)
        elif scanner.match(r"Stop\s+SCM(?:PDS|[ \t]+R\b)?"):
            self._add([HALT()], [start])
        elif self.machine == SCMPDS and scanner.match(rf"Goto(?!{NAME_START})"):
            self._add([GO(read_target(scanner))], [start])
        elif found := scanner.match(_MACRO_HEAD):
            self._open_macro("".join(found[1].split()), start)
        else:
            return False
        return True

    def _open_macro(self, name: str, start: int) -> None:
        scanner = self.scanner
        if self.machine != SCMPDS:
            raise Mistake(start, f"macros are for SCMPDS, and the file is for {self.machine.name}")
        if name not in MACROS:
            kin = ", ".join(each for each in MACROS if each[0] == name[0])
            raise Mistake(start, f"the library has no macro {quote(name)}; it has {kin}")
        macro, base = MACROS[name], read_cell(scanner)
        scanner.expect(",")
        cell = base, read_number(scanner)
        scanner.expect(",")
        step = 0
        if macro.step_sign:
            step = read_number(scanner)
            scanner.expect(",")
        self._reserve(macro.opening_length(), start)
        self._open(name, start)
        opening = self.open_brackets[-1]
        opening.cell = cell
        opening.step = step

    def _reserve(self, count: int, offset: int) -> None:
        """Room for a macro's jumps, whose distances are not known yet."""
        self.code += [HALT()] * count
        self.offsets += [offset] * count

    def _next_argument(self, opening: _Opening) -> None:
        self._require_program(opening)
        if len(opening.starts) == MACROS[opening.opener].most_programs:
            programs = counted(len(opening.starts), "program")
            raise Mistake(self.scanner.at, f"{opening.opener} takes {programs}; join with ';'")
        self.scanner.take(",")
        self._reserve(1, opening.offset)
        opening.starts.append(len(self.code))
        self.joined = True

    def _require_program(self, opening: _Opening) -> None:
        if self.bracket_mistake:
            raise self.bracket_mistake
        if opening.opener in MACROS and opening.starts[-1] == len(self.code):
            raise self.scanner.expected(f"a program for {opening.opener}")

    def _close(self, opening: _Opening) -> None:
        self._require_program(opening)
        self.scanner.take(opening.closer)
        self.open_brackets.pop()
        ending: list[Instruction] = []
        if opening.opener in MACROS:
            ends = [*(start - 1 for start in opening.starts[1:]), len(self.code)]
            lengths = [end - start for start, end in zip(opening.starts, ends, strict=True)]
            *jumps, ending = MACROS[opening.opener].expand(opening.cell, opening.step, lengths)
            for start, before in zip(opening.starts, jumps, strict=True):
                self.code[start - len(before) : start] = before
        self._add(ending, [opening.offset] * len(ending))

    def _named_program(self) -> bool:
        start = self.scanner.at
        program = self.scanner.take_named("program")
        if program is None:
            return False
        if self.scanner.sees("(") and not self.scanner.on_new_line():
            raise Mistake(
                self.scanner.at, "a named program takes no arguments; name each with .let"
            )
        self.expansion.size += len(program.code)
        if self.expansion.size > MAX_EXPANSION:
            message = f"with this, names expand to more than {MAX_EXPANSION:,} instructions"
            raise FinalMistake(Mistake(start, message))
        self._add(program.code, program.offsets)
        return True

    def _instruction(self) -> None:
        scanner = self.scanner
        start = scanner.at
        try:
            self._add([self.instructions.read()], [start])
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
        self.open_brackets.append(_Opening(opener, offset, len(self.code)))
        self.joined = True

    def _add(self, instructions: list[Instruction], offsets: list[int]) -> None:
        """These end a program, and with it any `stop` before that."""
        self.code += instructions
        self.offsets += offsets
        self.joined = False
        self.bracket_mistake = None
        while self.open_brackets and self.open_brackets[-1].opener == "stop":
            offset = self.open_brackets.pop().offset
            if self.scanner.sees(_JOINERS):
                raise Mistake(
                    offset,
                    "'stop' binds more tightly than ';', so this would halt after the first part; "
                    "write stop (I ';' J), or (stop I) ';' J if that is meant",
                )
            self.code.append(HALT())
            self.offsets.append(offset)

    def _label(self) -> bool:
        """Also a stated position, as in a numbered listing or the library's `3 .--> halt`."""
        found = self.scanner.match(rf"({NAME})[ \t]*:(?![:=])|([0-9]+)\s*(?::(?![:=])|\.-->)")
        if found is None:
            return False
        name, position = found[1], len(self.code)
        if name in self.labels:
            raise Mistake(found.start(), f"the label {quote(name)} is already defined")
        if name and self.scanner.names and name in self.scanner.names:
            raise Mistake(
                found.start(), f"{quote(name)} is a name of .let, so no label can have it"
            )
        if name:
            self.labels[name] = position
        elif parse_integer(found[2]) != position:
            raise Mistake(found.start(), f"this instruction is at position {position}")
        return True

    def _punctuation(self) -> bool:
        scanner = self.scanner
        start = scanner.at
        innermost = self.open_brackets[-1] if self.open_brackets else None
        if scanner.take("<%"):
            self._open("<%", start)
        elif scanner.sees("((") and scanner.peek(rf"\({{{MAX_CELL_BRACKETS + 2}}}"):
            scanner.take("(")  # no instruction begins with so many
            self._open("(", start)
        elif innermost and innermost.opener == "stop" and scanner.sees((")", "%>", ",", *_JOINERS)):
            raise scanner.expected("a program for 'stop'")
        elif innermost and scanner.sees(innermost.closer):
            self._close(innermost)
        elif innermost and innermost.opener in MACROS and scanner.sees(","):
            self._next_argument(innermost)
        elif scanner.sees((")", "%>")):
            closer = ")" if scanner.sees(")") else "%>"
            if innermost:
                raise Mistake(start, f"expected '{innermost.closer}', found '{closer}'")
            raise Mistake(start, f"this '{closer}' closes nothing")
        elif self._take_joiner(innermost):
            self.joined = self.has_joiners = True
        elif scanner.sees(";") and not scanner.on_new_line():
            # Only as the end of a Mizar sentence: elsewhere it may be meant to start a comment.
            return scanner.match(r";(?=[ \t]*(?:\n|::|\Z))") is not None
        else:
            # Load makes a program of one instruction.
            return scanner.sees("Load") and scanner.match(r"Load\b") is not None
        return True

    def _take_joiner(self, innermost: _Opening | None) -> bool:
        """Between `<%` and `%>`, a comma joins too."""
        if any(map(self.scanner.take, _JOINERS)):
            return True
        return innermost is not None and innermost.opener == "<%" and self.scanner.take(",")
