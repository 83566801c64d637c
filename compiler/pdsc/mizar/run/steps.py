"""Puts one step of the emulator in the shape of its lemma in text/*_steps.miz.

The checker does not reliably do arithmetic while it matches a lemma. So each value keeps the
lemma's shape, such as `4+1`, and the sums that the lemma assumes are stated beforehand.
"""

from pdsc.mizar.numerals import number
from scmvm.inspect.recorder import RecordedStep
from scmvm.machines import effects
from scmvm.machines.model import DISTANCE, divide

_SPELLINGS = {"==": "=", "!=": "<>"}


class Inference:
    """`arithmetic` needs no reference; `facts` follow from it by `fact_lemmas`; then `lemma`
    gives `next_position` and the `values` of the cells that were written."""

    def __init__(self, step: RecordedStep) -> None:
        self._step = step
        self.arithmetic: list[str] = []
        self.facts: list[str] = []
        self.fact_lemmas: list[str] = []
        self.lemma = step.instruction.operation.name
        self.next_position = f"{step.position}+1"
        self.values = {write.cell: number(write.new) for write in step.writes}
        self._infer(step.instruction.effect_at(step.position))

    def _infer(self, effect: effects.Effect) -> None:
        reads = self._step.reads
        cells = [self._cell(each) for each in effects.named_cells(effect)]
        match effect:
            case effects.Update(_, operator, source):
                other = source.value if isinstance(source, effects.Constant) else reads[cells[1]]
                self.values[cells[0]] = f"{number(reads[cells[0]])}{operator}{number(other)}"
            case effects.Divide():
                self._division(reads[cells[0]], reads[cells[1]])
            case effects.Jump():
                self._jump()
            case effects.Branch(_, relation, _):
                self._branch(reads[cells[0]], relation)
            case effects.Return():
                _, saved = cells
                self.next_position = f"{number(self._absolute(reads[saved]))}+2"

    def _cell(self, cell: effects.Cell) -> int:
        if cell.base is None:
            return cell.offset
        return self._absolute(self._step.reads[cell.base], cell.offset)

    def _jump(self) -> None:
        operation, operands = self._step.instruction
        if DISTANCE in operation.kinds:
            self._absolute(self._step.position, operands[-1])
        self.next_position = number(self._step.next_position)

    def _branch(self, value: int, relation: effects.Relation) -> None:
        sign = max(-1, min(value, 1))
        is_taken = sign in effects.SIGNS[relation]
        holds = relation if is_taken else effects.opposite(relation)
        self.facts.append(f"{number(value)} {_SPELLINGS.get(holds, holds)} 0")
        self.lemma += "T" if is_taken else "F"
        if is_taken:
            self._jump()

    def _absolute(self, *terms: int) -> int:
        """States the absolute value of their sum, and gives it."""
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
