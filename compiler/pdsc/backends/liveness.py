"""Where each value is live, as spans of a numbering of the procedure's instructions.

An instruction at time t reads at t and writes at t + 1, so its result may take the cell of an
operand that dies there.
"""

from bisect import bisect_left

from pdsc.backends.operands import Element, Memory, values_read
from pdsc.ir.flow import Flow
from pdsc.ir.instructions import Add, Call, Instruction, Mul, Sub
from pdsc.ir.model import Block
from pdsc.ir.values import Value

Span = tuple[int, int]  # from, up to but not including


def can_swap(instruction: Instruction, multiplies_freely: bool) -> bool:
    """Whether its operands commute. A plain number does so in every ring."""
    if isinstance(instruction, Mul):
        return multiplies_freely or any(isinstance(arg, int) for arg in instruction.args)
    return isinstance(instruction, Add)


def _read_late(instruction: Instruction, multiplies_freely: bool) -> Value | None:
    """The right operand of a - b is read after the result's cell has been filled with a."""
    if not isinstance(instruction, (Sub, Mul)) or can_swap(instruction, multiplies_freely):
        return None
    left, right = instruction.args
    late = right.base if isinstance(right, Element) else right
    return late if type(late) is Value and late is not left else None


class Liveness:
    def __init__(self, flow: Flow, multiplies_freely: bool) -> None:
        self.time: dict[Instruction, int] = {}
        self.spans: dict[Value, list[Span]] = {}  # sorted
        self._reads = {each: list(values_read(each)) for each in flow.instructions()}
        live_out = self._live_out(flow)
        self.end = now = 2 * (len(self._reads) + len(flow.order))
        for block in reversed(flow.order):
            until = dict.fromkeys(live_out[block], now)
            for instruction in reversed(block.code):
                self.time[instruction] = now = now - 2
                for result in instruction.results:
                    if not isinstance(result, Memory):
                        self._add(result, now + 1, until.pop(result, now + 2))
                if late := _read_late(instruction, multiplies_freely):
                    until.setdefault(late, now + 2)
                for value in self._reads[instruction]:
                    until.setdefault(value, now + 1)
            now -= 2
            for param in block.params:
                until.setdefault(param, now + 1)
            for value, end in until.items():
                self._add(value, now, end)
        for spans in self.spans.values():
            spans.reverse()

    def _add(self, value: Value, start: int, end: int) -> None:
        spans = self.spans.setdefault(value, [])
        if spans and spans[-1][0] <= end:
            end = max(end, spans.pop()[1])
        spans.append((start, end))

    def _live_out(self, flow: Flow) -> dict[Block, dict[Value, None]]:
        """Walks back from each use that a block does not define for itself."""
        written: dict[Block, set[Value]] = {}
        exposed: list[tuple[Value, Block]] = []
        for block in flow.order:
            own = written[block] = set(block.params)
            for instruction in block.code:
                for value in self._reads[instruction]:
                    if value not in own:
                        exposed.append((value, block))
                own.update(instruction.results)
        live_out: dict[Block, dict[Value, None]] = {block: {} for block in flow.order}
        for value, block in exposed:
            pending = [block]
            while pending:
                for predecessor in flow.predecessors[pending.pop()]:
                    if value not in live_out[predecessor]:
                        live_out[predecessor][value] = None
                        if value not in written[predecessor]:
                            pending.append(predecessor)
        return live_out

    def live_across(self, calls: list[Call]) -> set[Value]:
        """The values that must survive at least one of these calls."""
        times = sorted(self.time[call] for call in calls)
        if not times:
            return set()
        times.append(self.end)
        return {
            value
            for value, spans in self.spans.items()
            if any(times[bisect_left(times, start)] + 1 < end for start, end in spans)
        }


def overlap(few: list[Span], many: list[Span]) -> bool:
    for start, end in few:
        before = bisect_left(many, (end, 0))
        if before and many[before - 1][1] > start:
            return True
    return False
