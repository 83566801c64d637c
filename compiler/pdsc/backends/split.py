"""Gives a value a second name from some point on, so that its two parts may take different cells.

    q, r = divmod a, b; jump loop(b, r)        c = b; q, r = divmod a, b; jump loop(c, r)

Divide overwrites its divisor, so b must be copied anyway; this way the copy can go straight to
where it is wanted. Likewise a base that is needed after a recursive call stays in a fixed cell
up to the call, instead of being fetched from the frame at each use.
"""

from collections.abc import Iterator

from pdsc.ir.edit import home_blocks, users
from pdsc.ir.flow import Flow
from pdsc.ir.instructions import Access, Call, Copy, Divide, Instruction
from pdsc.ir.model import Block
from pdsc.ir.values import Operand, Value

_MOST_USES = 24
_MOST_BASES = 16
_MOST_TESTS = 12


def split_lives(flow: Flow, cyclic_calls: list[Call]) -> int:
    code = flow.instructions()
    if not cyclic_calls and not any(isinstance(each, Divide) for each in code):
        return 0
    splitter, cyclic = _Splitter(flow, code), set(cyclic_calls)
    bases = list(dict.fromkeys(each.args[0] for each in code if isinstance(each, Access)))
    for block, instruction in flow.placed():
        if isinstance(instruction, Divide):
            for operand in dict.fromkeys(instruction.args):
                splitter.split(operand, block, instruction)
        elif instruction in cyclic:
            for base in bases[:_MOST_BASES]:
                home = splitter.homes.get(base)
                if home is not flow.entry and not _is_carried_round(base, home, block, flow):
                    splitter.split_at_or_above(base, block, instruction)
    if not splitter.copies:
        return 0
    for block in flow.order:
        with_copies: list[Instruction] = []
        for instruction in block.code:
            with_copies += splitter.copies.get(instruction, ())
            with_copies.append(instruction)
        block.code = with_copies
    return sum(map(len, splitter.copies.values()))


def _is_carried_round(value: Operand, home: Block | None, block: Block, flow: Flow) -> bool:
    """A variable of a loop round this block would be copied to the frame, and back, each round."""
    if home is None or value not in home.params or not flow.is_header(home):
        return False
    return block in flow.loop_of[home].blocks


def _above(flow: Flow, block: Block, call: Instruction) -> Iterator[tuple[Block, Instruction]]:
    """The call, then the tests above it: what follows it may follow their other arms too."""
    yield block, call
    for _ in range(_MOST_TESTS):
        if block is flow.entry:
            return
        block = flow.idom[block]
        yield block, block.end


class _Splitter:
    def __init__(self, flow: Flow, code: list[Instruction]) -> None:
        self.flow, self.homes, self.users = flow, home_blocks(flow), users(flow)
        self.time = {instruction: now for now, instruction in enumerate(code)}
        self.born = {result: self.time[each] for each in code for result in each.results}
        self.copies: dict[Instruction, list[Instruction]] = {}  # to go before each point

    def _later_uses(self, value: Operand, block: Block, point: Instruction) -> list[Instruction]:
        """Its uses after this point; none unless only that point leads to them."""
        if not isinstance(value, Value) or not 0 < len(self.users.get(value, ())) <= _MOST_USES:
            return []
        home, loop, now = self.homes[value], self.flow.loop_of.get(block), self.time[point]
        exists = self.flow.dominates(home, block) and self.born.get(value, -1) < now
        if not exists or (loop and home not in loop.blocks):
            return []
        later = []
        for place, user in self.users[value]:
            if self.time[user] > now:
                if self.flow.dominates(block, place):
                    later.append(user)
                elif self._may_follow(block, place):
                    return []
        return later

    def _may_follow(self, block: Block, place: Block) -> bool:
        """Errs toward yes: it looks only at the run of single predecessors above `place`."""
        while self.flow.index[place] > self.flow.index[block]:
            if len(self.flow.predecessors[place]) > 1:
                return True
            place = self.flow.idom[place]
        return False

    def split_at_or_above(self, value: Operand, block: Block, call: Instruction) -> None:
        for place, point in _above(self.flow, block, call):
            if self.split(value, place, point):
                return

    def split(self, value: Operand, block: Block, point: Instruction) -> bool:
        uses = self._later_uses(value, block, point)
        if not uses or not isinstance(value, Value):
            return False
        second = Value(value.name)
        for user in uses:
            user.args = [second if arg is value else arg for arg in user.args]
        self.users[value] = [(place, user) for place, user in self.users[value] if user not in uses]
        self.copies.setdefault(point, []).append(Copy([second], [value], point.source))
        return True
