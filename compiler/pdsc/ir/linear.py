"""Linear forms: a value as a sum of multiples of other values, plus a constant.

Sums with integer coefficients behave alike in every ring, and unbounded integers never overflow,
so two values with one form are equal on every target.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from pdsc.ir.flow import Flow
from pdsc.ir.instructions import Add, Arithmetic, Copy, Instruction, Mul, Sub
from pdsc.ir.model import Block
from pdsc.ir.values import Operand, Source, Value

# Past these a result is treated as unknown, which keeps each step of an analysis cheap
# and stops folding from building enormous numbers.
MOST_TERMS = 6
MOST_BITS = 4096

Terms = frozenset[tuple[Value, int]]


class Linear:
    """Never changed once made. No coefficient is 0."""

    __slots__ = ("terms", "constant")

    def __init__(self, terms: dict[Value, int], constant: int = 0) -> None:
        self.terms = terms
        self.constant = constant

    @staticmethod
    def of(operand: Operand) -> Linear:
        return Linear({operand: 1}) if isinstance(operand, Value) else Linear({}, operand)

    def family(self) -> Terms:
        """Shared by forms that differ only by a constant."""
        return frozenset(self.terms.items())

    def key(self) -> tuple[Terms, int]:
        return frozenset(self.terms.items()), self.constant

    def plus(self, other: Linear, times: int = 1) -> Linear:
        if not other.terms:
            return Linear(self.terms, self.constant + times * other.constant)
        if not self.terms and times == 1:
            return Linear(other.terms, self.constant + other.constant)
        terms = self.terms.copy()
        for atom, coefficient in other.terms.items():
            if total := terms.get(atom, 0) + times * coefficient:
                terms[atom] = total
            else:
                terms.pop(atom, None)
        return Linear(terms, self.constant + times * other.constant)

    def times(self, factor: int) -> Linear:
        if factor == 1:
            return self
        terms = {atom: k * factor for atom, k in self.terms.items()} if factor else {}
        return Linear(terms, self.constant * factor)

    def shifted(self, amount: int) -> Linear:
        return Linear(self.terms, self.constant + amount)

    def without(self, atoms: Iterable[Value]) -> Linear:
        terms = self.terms.copy()
        for atom in atoms:
            terms.pop(atom, None)
        return Linear(terms, self.constant)

    def substituted(self, forms: Mapping[Value, Linear]) -> Linear:
        result = self.without(forms)
        for atom, coefficient in self.terms.items():
            if atom in forms:
                result = result.plus(forms[atom], coefficient)
        return result

    def as_operand(self) -> Operand | None:
        """The constant or the value that this form is, if it needs no arithmetic."""
        if not self.terms:
            return self.constant
        if len(self.terms) == 1 and not self.constant:
            ((atom, coefficient),) = self.terms.items()
            if coefficient == 1:
                return atom
        return None

    def cost(self) -> int:
        """The instructions that `build` makes."""
        if not self.terms:
            return 0
        coefficients = self.terms.values()
        work = 0
        for k in coefficients:
            work += 1 if k == 1 or k == -1 else 2  # add it, perhaps having multiplied it
        if not self.constant and max(coefficients) > 0:
            work -= 1  # the sum starts from one of its terms
        return work

    def build(self, code: list[Instruction], source: Source) -> Operand:
        """Append the instructions that compute this form."""

        def emit(kind: type[Arithmetic], left: Operand, right: Operand) -> Value:
            code.append(kind([Value()], [left, right], source))
            return code[-1].results[0]

        terms, constant = list(self.terms.items()), self.constant
        first = next(((atom, k) for atom, k in terms if k > 0), None)
        total: Operand
        if first is None:
            total, constant = constant, 0
        else:
            terms.remove(first)
            atom, k = first
            total = atom if k == 1 else emit(Mul, atom, k)
        for atom, k in terms:
            term = atom if abs(k) == 1 else emit(Mul, atom, abs(k))
            total = emit(Add if k > 0 else Sub, total, term)
        return emit(Add, total, constant) if constant else total


def combine(instruction: Arithmetic, left: Linear, right: Linear) -> Linear | None:
    """The form of an arithmetic instruction's result, if it has a modest one."""
    if not isinstance(instruction, Mul):
        form = left.plus(right, 1 if isinstance(instruction, Add) else -1)
        return form if len(form.terms) <= MOST_TERMS else None
    if left.terms and right.terms:
        return None
    form, factor = (right, left.constant) if right.terms else (left, right.constant)
    widest = max(map(int.bit_length, (form.constant, *form.terms.values())))
    return form.times(factor) if widest + factor.bit_length() <= MOST_BITS else None


class Forms(dict[Operand, Linear]):
    """Each operand's form. An atom, a value that is no such sum, is its own form."""

    def __missing__(self, operand: Operand) -> Linear:
        form = Linear({}, operand) if isinstance(operand, int) else Linear({operand: 1})
        self[operand] = form
        return form

    def on_arrival(self, form: Linear, block: Block, way_in: Instruction) -> Linear:
        """A form over the block's parameters, in terms of what a jump or a call passes them."""
        passed = {}
        for param, arg in zip(block.params, way_in.args, strict=True):
            if param in form.terms:
                passed[param] = self[arg]
        return form.substituted(passed) if passed else form

    def learn(self, instruction: Arithmetic) -> Linear | None:
        left, right = instruction.args
        form = combine(instruction, self[left], self[right])
        if form is not None:
            self[instruction.results[0]] = form
        return form


def forms_of(flow: Flow) -> Forms:
    forms = Forms()
    for block in flow.order:
        for instruction in block.code:
            if isinstance(instruction, Arithmetic):
                forms.learn(instruction)
            elif isinstance(instruction, Copy):
                forms[instruction.results[0]] = forms[instruction.args[0]]
    return forms


def constant_step(instruction: Instruction | None) -> tuple[Value, int] | None:
    """x and c, if the instruction is x + c."""
    if isinstance(instruction, Add):
        value, step = instruction.args
        if isinstance(value, Value) and isinstance(step, int):
            return value, step
    return None
