"""One instruction as lines of proof, in the shape of its lemma in text/*_moves.miz.

The lemma has the operation's name. Mizar does no arithmetic while it matches one, so a move is two
lines: equations between the lemma's terms and our tidied ones, and then the lemma's conclusion.

    A7: k + 3 = k + 2 + 1 & i + 1 = V(k + 2,2) + V(k + 2,5) & 7 = 6 + 1 by A5,A6;
    A8: C(k + 3) = 7 & V(k + 3,2) = i + 1 & (for M being Integer st M <> 2 holds ...) by A7,...,Add;
"""

from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.notation import conjunct_text, term_text, text
from pdsc.mizar.prover.polynomials import normal, tidy
from pdsc.mizar.walk.facts import EACH, CellFact, Unchanged, cell
from pdsc.mizar.walk.frames import RETURN_DISTANCE
from pdsc.mizar.walk.states import MachineState
from pdsc.symbolic.terms import ONE, ZERO, Term, number, verbatim
from scmvm.machines import effects
from scmvm.machines.model import DISTANCE, Instruction
from scmvm.machines.scmpds import GBP, SBP

_LONGEST_VALUE = 90  # in characters
_APART = "the claim that an array on this line is apart from the others"
_BOUNDS = "the bounds of an array on this line"
_BOUNDS_ADVICE = "claim that the index is at least 0, and less than the length"


class _Value(NamedTuple):
    in_lemma: Term  # such as V(k,2) + V(k,5)
    known: Term  # such as i + 1


class Move:
    """A branch is taken either way by `condition` and then `jump`; all else is done by `make`."""

    def __init__(
        self, machine: MachineState, instruction: Instruction, first_array: int, at: tree.Position
    ) -> None:
        self.effect = instruction.effect_at(machine.position.data)
        self._operation = instruction.operation
        self._machine, self._first_array, self._at = machine, first_array, at
        self._equations: list[Term] = []  # of the first line
        self._reasons: list[str] = []  # for those
        self._premises: list[str] = []  # of the lemma, where they needed a proof
        self._arrays: dict[Term, Term] = {}  # for each address in an array, the array's first cell

    def make(self) -> None:
        machine = self._machine
        match self.effect:
            case effects.Jump(target):
                self.jump(machine, target, is_taken=True)
            case effects.Assign(place, source):
                address = self._address(place)
                self._write({address: self._source(source)})
            case effects.SaveIC(place):
                self._write({self._address(place): _Value(machine.position, machine.position)})
            case effects.Update(place, operator, source):
                self._update(place, operator, source)
            case effects.Divide(dividend, divisor):
                self._divide(self._address(dividend), self._address(divisor))
            case effects.Return():
                self._return(self.effect)

    def condition(self, branch: effects.Branch) -> Term:
        """On which it jumps."""
        value = self._read(self._address(branch.cell)).known
        return f.compared(branch.relation, value, ZERO)

    def jump(self, machine: MachineState, target: int, is_taken: bool, reason: str = "") -> None:
        """`machine` is this move's own, or a copy of it for one case of a branch."""
        here = machine.position
        there, onward = number(target), verbatim("+", here, ONE)
        sums = [onward]
        if DISTANCE in self._operation.kinds:
            sums.insert(0, verbatim("+", here, number(target - here.data)))
        equations = [f.equal(normal(each), each) for each in sums]
        tested = self._reasons[-1:]
        self._finish(
            machine, there if is_taken else normal(onward), {}, equations, [reason, *tested]
        )

    def _update(
        self, place: effects.Cell, operator: str, source: effects.Cell | effects.Constant
    ) -> None:
        address = self._address(place)
        if isinstance(source, effects.Cell):
            other = self._address(source)
            left, right = self._read(address), self._read(other)
        else:
            left, right = self._read(address), self._source(source)
        in_lemma = verbatim(operator, left.in_lemma, right.in_lemma)
        self._write({address: _Value(in_lemma, tidy(operator, left.known, right.known))})

    def _divide(self, dividend: Term, divisor: Term) -> None:
        x, y = self._read(dividend), self._read(divisor)
        self._require(f.unequal(dividend, divisor))

        def result(op: str) -> _Value:
            return _Value(verbatim(op, x.in_lemma, y.in_lemma), verbatim(op, x.known, y.known))

        self._write({dividend: result("/"), divisor: result("%")})

    def _return(self, effect: effects.Return) -> None:
        link, saved = self._address(effect.link), self._address(effect.saved)
        back = self._read(saved)
        self._require(f.at_most(ZERO, back.known))
        self._premises.append(self._reasons[-1])
        position = _Value(
            verbatim("+", back.in_lemma, number(RETURN_DISTANCE)),
            tidy("+", back.known, RETURN_DISTANCE),
        )
        self._write({number(effect.base): self._read(link)}, position)

    def _address(self, place: effects.Cell) -> Term:
        if place.base is None:
            return number(place.offset)
        base = self._read(number(place.base))
        address = tidy("+", base.known, place.offset)
        self._equations.append(f.equal(address, verbatim("+", base.in_lemma, number(place.offset))))
        is_fixed = address.op == "number" and address.data < self._first_array
        if not is_fixed and place.base != SBP:
            if first := self._machine.array_at(address):
                self._arrays[address] = first
            elif place.base == GBP:
                raise NoArgument(self._at, _BOUNDS, _BOUNDS_ADVICE)
        self._require(f.at_most(ZERO, address))
        return address

    def _require(self, premise: Term) -> None:
        """Mizar compares two numerals by itself."""
        left, right = premise.args
        if left.op == right.op == "number" and right.data >= 0:
            self._equations.append(premise)
        elif label := self._machine.scope.prove(premise):
            self._premises.append(label)
        else:
            raise NoArgument(self._at, _BOUNDS, _BOUNDS_ADVICE)

    def _source(self, source: effects.Cell | effects.Constant) -> _Value:
        if isinstance(source, effects.Constant):
            return _Value(number(source.value), number(source.value))
        return self._read(self._address(source))

    def _read(self, address: Term) -> _Value:
        if address in self._arrays:
            value, label = self._machine.load(self._arrays[address], address)
        else:
            value, label = self._machine.read(address)
        if not label:
            raise NoArgument(self._at, _APART)
        self._reasons.append(label)
        return _Value(cell(self._machine.time, address), value)

    def _write(self, writes: dict[Term, _Value], position: _Value | None = None) -> None:
        """With no position, the run goes on to the next one."""
        if position is None:
            onward = verbatim("+", self._machine.position, ONE)
            position = _Value(onward, normal(onward))
        values, equations = {}, []
        for address, value in writes.items():
            values[address] = self._short(value.known)
            if values[address] is not value.in_lemma:
                equations.append(f.equal(values[address], value.in_lemma))
        equations.append(f.equal(position.known, position.in_lemma))
        self._finish(self._machine, position.known, values, equations, [])

    def _short(self, value: Term) -> Term:
        """A long value gets a name, or each step could double the length of the next."""
        if value.op == "number" or len(term_text(value)) <= _LONGEST_VALUE:
            return value
        scope = self._machine.scope
        name = scope.names.fresh("x")
        meaning = f.equal(name, value)
        self._reasons.append(scope.know(meaning, scope.consider(name, text(meaning))))
        return name

    def _finish(
        self,
        machine: MachineState,
        position: Term,
        writes: dict[Term, Term],
        equations: list[Term],
        reasons: list[str],
    ) -> None:
        """Writes the two lines, and moves the machine on."""
        scope, before = machine.scope, machine.time
        after = tidy("+", before, 1)
        next_time = f.equal(after, verbatim("+", before, ONE))
        first = scope.state(text(f.both(next_time, *self._equations, *equations)), *self._reasons)

        written = [CellFact(address, value).at(after) for address, value in writes.items()]
        kept = f.both(*(f.unequal(EACH, address) for address in writes))
        others = f.for_all([EACH], f.implies(kept, f.equal(cell(after, EACH), cell(before, EACH))))
        cells = conjunct_text(f.both(*written, others))
        label = scope.state(
            f"C({term_text(after)}) = {term_text(position)} & {cells}",
            first,
            machine.position_label,
            f"I{machine.position.data}",
            *self._premises,
            *reasons,
            self._operation.name,
        )

        machine.advance(position, Unchanged(after, kept, label))
        for address, value in writes.items():
            if address not in self._arrays:
                machine.learn(CellFact(address, value), label)
            elif not machine.store(self._arrays[address], address, value, label):
                raise NoArgument(self._at, _APART)
