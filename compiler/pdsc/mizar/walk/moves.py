"""One instruction as lines of proof, in the shape of its lemma in text/*_moves.miz."""

from pdsc.frontend import tree
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.notation import conjunct_text, term_text, text, typed
from pdsc.mizar.prover.polynomials import normal, tidy
from pdsc.mizar.walk.states import EACH, CellFact, MachineState, Unchanged, cell
from pdsc.symbolic.terms import ONE, ZERO, Term, number, verbatim
from scmvm.machines.model import Instruction
from scmvm.machines.scmpds import GBP, SBP

_SIGNS = {"Add": "+", "Inc": "+", "Sub": "-", "Mul": "*"}
_LONGEST_VALUE = 90
_APART = "the claim that an array on this line is apart from the others"
_ADDRESS_ADVICE = "assert that the index is at least 0, and less than the length"


class Move:
    """Reads the operands. A test is then taken either way, and anything else just made."""

    def __init__(
        self,
        machine: MachineState,
        instruction: Instruction,
        first_array: int | None,
        at: tree.Position,
    ) -> None:
        self.machine, self.name, self.at = machine, instruction.operation.name, at
        self.operands, self.first_array = instruction.operands, first_array
        self.is_indirect = first_array is not None  # SCMPDS
        self.equations: list[Term] = []  # that name the terms of the lemma
        self.reasons: list[str] = []  # for those
        self.premises: list[str] = []
        self.regions: dict[Term, Term] = {}

    def place(self, index: int) -> Term:
        """The address of the first or the second operand."""
        if not self.is_indirect or self.name == "Set":
            return number(self.operands[index])
        return self._address(*self.operands[2 * index : 2 * index + 2])

    def _address(self, base: int, offset: int) -> Term:
        machine = self.machine
        value, label = machine.read(number(base))
        address = tidy("+", value, offset)
        self.reasons.append(label)
        spelt = verbatim("+", cell(machine.time, number(base)), number(offset))
        self.equations.append(f.equal(address, spelt))
        is_fixed = address.op == "number" and address.data < (self.first_array or 0)
        if not is_fixed and base != SBP and (first := machine.array_at(address)):
            self.regions[address] = first
        elif not is_fixed and base == GBP:
            raise NoArgument(self.at, "the bounds of an array on this line", _ADDRESS_ADVICE)
        self._require(f.at_most(ZERO, address))
        return address

    def _require(self, condition: Term) -> None:
        if all(arg.op == "number" for arg in condition.args) and condition.args[1].data >= 0:
            self.equations.append(condition)
        elif label := self.machine.scope.prove(condition):
            self.premises.append(label)
        else:
            raise NoArgument(self.at, "the bounds of an array on this line", _ADDRESS_ADVICE)

    def value(self, address: Term) -> Term:
        if address in self.regions:
            value, label = self.machine.load(self.regions[address], address)
        else:
            value, label = self.machine.read(address)
        if not label:
            raise NoArgument(self.at, _APART)
        self.reasons.append(label)
        return value

    def condition(self) -> Term:
        """On which a test jumps."""
        value = self.value(self.place(0))
        return {
            "Jeq": f.equal(value, ZERO),
            "Jne": f.unequal(value, ZERO),
            "Jgt": f.less(ZERO, value),
            "Jle": f.at_most(value, ZERO),
            "Jge": f.at_most(ZERO, value),
        }[self.name]

    def jump(self, machine: MachineState, is_taken: bool, reason: str = "") -> None:
        here, last = machine.position, number(self.operands[-1])
        target = verbatim("+", here, last) if self.is_indirect else last
        onward = verbatim("+", here, ONE)
        more = [f.equal(normal(each), each) for each in (target, onward) if each is not last]
        self._finish(
            machine, normal(target if is_taken else onward), {}, more, [reason, *self.reasons[-1:]]
        )

    def make(self) -> None:
        machine, name = self.machine, self.name
        if name == "Go":
            self.jump(machine, True)
            return
        position = verbatim("+", machine.position, ONE)
        if name == "Ret":
            link, saved = (self._address(self.operands[0], slot) for slot in (0, 1))
            back = self.value(saved)
            self._require(f.at_most(ZERO, back))
            self.premises.append(self.reasons[-1])
            position, after = verbatim("+", self._cell(saved), number(2)), tidy("+", back, 2)
            writes = {number(self.operands[0]): (self._cell(link), self.value(link))}
        else:
            writes, after = self._writes(), normal(position)
        writes = {address: (spelt, self._short(x)) for address, (spelt, x) in writes.items()}
        more = [f.equal(value, spelt) for spelt, value in writes.values() if spelt is not value]
        values = {address: value for address, (_, value) in writes.items()}
        self._finish(machine, after, values, [*more, f.equal(after, position)], [])

    def _short(self, value: Term) -> Term:
        """A long value gets a name, or each step could double the length of the next."""
        if value.op == "number" or len(term_text(value)) <= _LONGEST_VALUE:
            return value
        scope = self.machine.scope
        meaning = f.equal(name := scope.names.fresh("x"), value)
        label = scope.state(text(meaning), lead=f"consider {typed([name])} such that ")
        self.reasons.append(scope.know(meaning, label))
        return name

    def _cell(self, address: Term) -> Term:
        return cell(self.machine.time, address)

    def _writes(self) -> dict[Term, tuple[Term, Term]]:
        """For each cell, its new value as the lemma spells it, and as we do."""
        name, x = self.name, self.place(0)
        if name in ("Set", "Put", "Save"):
            value = self.machine.position if name == "Save" else number(self.operands[-1])
            return {x: (value, value)}
        if name == "Inc":
            amount = number(self.operands[-1])
            return {x: (verbatim("+", self._cell(x), amount), tidy("+", self.value(x), amount))}
        y = self.place(1)
        if name == "Mov":
            return {x: (self._cell(y), self.value(y))}
        cells, values = (self._cell(x), self._cell(y)), (self.value(x), self.value(y))
        if name != "Div":
            return {x: (verbatim(_SIGNS[name], *cells), tidy(_SIGNS[name], *values))}
        self._require(f.unequal(x, y))
        return {z: (verbatim(op, *cells), verbatim(op, *values)) for z, op in ((x, "/"), (y, "%"))}

    def _finish(
        self,
        machine: MachineState,
        position: Term,
        writes: dict[Term, Term],
        equations: list[Term],
        reasons: list[str],
    ) -> None:
        scope, before, after = machine.scope, machine.time, tidy("+", machine.time, 1)
        names = f.both(f.equal(after, verbatim("+", before, ONE)), *self.equations, *equations)
        first = scope.state(text(names), *self.reasons)
        kept = f.both(*(f.unequal(EACH, address) for address in writes))
        rest = f.implies(kept, f.equal(cell(after, EACH), cell(before, EACH)))
        claims = [*(CellFact(*each).at(after) for each in writes.items()), f.for_all([EACH], rest)]
        label = scope.state(
            f"C({term_text(after)}) = {term_text(position)} & {conjunct_text(f.both(*claims))}",
            *(first, machine.position_label, f"I{machine.position.data}", *self.premises, *reasons),
            self.name,
        )
        machine.time, machine.position, machine.position_label = after, position, label
        machine.ceiling[ONE] += 1
        machine.unchanged.append(Unchanged(after, kept, label))
        for address, value in writes.items():
            if address not in self.regions:
                machine.learn(CellFact(address, value), label)
            elif not machine.store(self.regions[address], address, value, label):
                raise NoArgument(self.at, _APART)
