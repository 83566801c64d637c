"""Puts one step of the emulator in the shape of its lemma in text/*_steps.miz.

The checker does not reliably do arithmetic while it matches a lemma. So each value keeps the
lemma's shape, such as `4+1`, and the sums that the lemma assumes are stated beforehand.
"""

from pdsc.mizar.numerals import number
from pdsc.mizar.program.terms import SCMPDS, Dialect
from scmvm.inspect.recorder import RecordedStep
from scmvm.machines.model import divide
from scmvm.machines.scmpds import RET_IC, RET_SP

_OPERATORS = {"Add": "+", "Sub": "-", "Mul": "*"}
# How the tested value compares with 0 when the jump is taken, and when it is not.
_CONDITIONS = {
    "Jeq": ("=", "<>"),
    "Jne": ("<>", "="),
    "Jgt": (">", "<="),
    "Jle": ("<=", ">"),
    "Jge": (">=", "<"),
}
_RELATIONS_BY_SIGN = {-1: ("<", "<=", "<>"), 0: ("=", "<=", ">="), 1: (">", ">=", "<>")}


class Inference:
    """`arithmetic` needs no reference; `facts` follow from it by `fact_lemmas`; then `lemma`
    gives `next_position` and the `values` of the cells that were written."""

    def __init__(self, dialect: Dialect, step: RecordedStep) -> None:
        self._step = step
        self._indirect = dialect == SCMPDS
        self._operands = iter(step.instruction.operands)
        self.arithmetic: list[str] = []
        self.facts: list[str] = []
        self.fact_lemmas: list[str] = []
        self.lemma = step.instruction.operation.name
        self.next_position = f"{step.position}+1"
        self.values = {write.cell: number(write.new) for write in step.writes}
        self._infer()

    def _infer(self) -> None:
        reads = self._step.reads
        match self.lemma:
            case "Put" | "Save":
                self._cell()
            case "Mov":
                self._cell()
                self._cell()
            case "Inc":
                cell = self._cell()
                self.values[cell] = f"{number(reads[cell])}+{number(next(self._operands))}"
            case "Add" | "Sub" | "Mul":
                cell, other = self._cell(), self._cell()
                terms = number(reads[cell]), number(reads[other])
                self.values[cell] = _OPERATORS[self.lemma].join(terms)
            case "Div":
                self._division(reads[self._cell()], reads[self._cell()])
            case "Go":
                self._jump()
            case "Ret":
                frame = reads[next(self._operands)]
                self._absolute(frame, RET_SP)
                saved = self._absolute(reads[self._absolute(frame, RET_IC)])
                self.next_position = f"{number(saved)}+2"
            case name if name in _CONDITIONS:
                self._branch(reads[self._cell()], *_CONDITIONS[name])

    def _cell(self) -> int:
        """The cell that the next operands stand for."""
        first: int = next(self._operands)
        if not self._indirect:
            return first
        return self._absolute(self._step.reads[first], next(self._operands))

    def _jump(self) -> None:
        if self._indirect:
            self._absolute(self._step.position, next(self._operands))
        self.next_position = number(self._step.next_position)

    def _branch(self, value: int, if_taken: str, otherwise: str) -> None:
        taken = if_taken in _RELATIONS_BY_SIGN[(value > 0) - (value < 0)]
        self.lemma += "T" if taken else "F"
        self.facts.append(f"{number(value)} {if_taken if taken else otherwise} 0")
        if taken:
            self._jump()

    def _absolute(self, *terms: int) -> int:
        written, total = "+".join(map(number, terms)), sum(terms)
        if total < 0 and len(terms) > 1:
            self.arithmetic.append(f"{written} = {number(total)}")
        self.facts.append(f"|.{written}.| = {number(abs(total))}")
        self.fact_lemmas.append("Abs")
        return abs(total)

    def _division(self, dividend: int, divisor: int) -> None:
        u, v, q, r = map(number, (dividend, divisor, *divide(dividend, divisor)))
        if divisor:
            bounds = f"0 <= {r} & {r} < {v}" if divisor > 0 else f"{v} < {r} & {r} <= 0"
            self.arithmetic.append(f"{u} = {q}*{v}+{r} & {bounds}")
        self.facts.append(f"{u} div {v} = {q} & {u} mod {v} = {r}")
        self.fact_lemmas.append("Quo" if divisor else "Zero")
