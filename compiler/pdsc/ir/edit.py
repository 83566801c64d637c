"""Edits that many passes share."""

from collections import Counter
from collections.abc import Iterable, Mapping

from pdsc.ir import polynomials
from pdsc.ir.flow import Flow, Loop, flow_of
from pdsc.ir.instructions import Instruction
from pdsc.ir.linear import Linear
from pdsc.ir.model import Block, Branch, Procedure, jump
from pdsc.ir.values import Operand, Value
from pdsc.targets.signs import SIGNS


def resolve(operand: Operand, replacements: Mapping[Operand, Operand]) -> Operand:
    while operand in replacements:
        operand = replacements[operand]
    return operand


def substitute(blocks: Iterable[Block], replacements: dict[Operand, Operand]) -> int:
    """Replace every use of each key, and count the instructions changed.

    A replacement may itself be replaced.
    """
    for value, replacement in replacements.items():
        if replacement in replacements:
            replacement = replacements[value] = resolve(replacement, replacements)
        inherit_name(value, replacement)
    if not replacements:
        return 0
    changed = 0
    for block in blocks:
        for instruction in block.code:
            for arg in instruction.args:
                if arg in replacements:
                    instruction.args = [replacements.get(a, a) for a in instruction.args]
                    changed += 1
                    break
    return changed


def inherit_name(old: Operand, new: Operand) -> None:
    if isinstance(new, Value) and not new.name and isinstance(old, Value):
        new.name = old.name


def use_counts(flow: Flow) -> Counter[Operand]:
    return Counter([arg for block in flow.order for each in block.code for arg in each.args])


def definitions(flow: Flow) -> dict[Operand, Instruction]:
    """The instruction behind each value that is not a parameter."""
    return {
        result: instruction
        for block in flow.order
        for instruction in block.code
        for result in instruction.results
    }


def home_blocks(flow: Flow) -> dict[Operand, Block]:
    """The block that defines each value."""
    homes: dict[Operand, Block] = {}
    for block in flow.order:
        for param in block.params:
            homes[param] = block
        for instruction in block.code:
            for result in instruction.results:
                homes[result] = block
    return homes


def users(flow: Flow) -> dict[Operand, list[tuple[Block, Instruction]]]:
    found: dict[Operand, list[tuple[Block, Instruction]]] = {}
    for block in flow.order:
        for instruction in block.code:
            for arg in instruction.args:
                if type(arg) is not int:
                    found.setdefault(arg, []).append((block, instruction))
    return found


def redefine(block: Block, new: Instruction) -> None:
    """Put it in place of the block's instruction that has the same results."""
    at = next(at for at, old in enumerate(block.code) if old.results == new.results)
    block.code[at] = new


def clone_blocks(blocks: Iterable[Block]) -> dict[Block, Block]:
    """Copy blocks and the edges between them. They define the same values: rebuild SSA after."""
    clones = {block: Block(block.hint) for block in blocks}
    for block, clone in clones.items():
        clone.params = block.params[:]
        clone.trips = block.trips
        clone.is_rare = block.is_rare
        clone.code = [instruction.clone() for instruction in block.code]
        end = clone.end
        end.targets = tuple(target and clones.get(target, target) for target in end.targets)
    return clones


def retarget(block: Block, old: Block, new: Block) -> None:
    end = block.end
    end.targets = tuple(new if target is old else target for target in end.targets)


def keep_params(flow: Flow, block: Block, keep: list[bool]) -> None:
    """Drop some of a block's parameters, and the arguments that jumps pass to them."""
    block.params = [param for param, kept in zip(block.params, keep, strict=True) if kept]
    for predecessor in flow.predecessors[block]:
        end = predecessor.end
        end.args = [arg for arg, kept in zip(end.args, keep, strict=True) if kept]


def flow_with_preheaders(procedure: Procedure) -> Flow:
    """The flow, once every loop is entered from a single block: `loop.entries[0]`."""
    for loop in flow_of(procedure).loops:
        if len(loop.entries) > 1:
            preheader = Block()
            preheader.params = [Value(param.name) for param in loop.header.params]
            source = loop.header.code[0].source
            preheader.code.append(jump(loop.header, list(preheader.params), source))
            for entry in loop.entries:
                retarget(entry, loop.header, preheader)
    return flow_of(procedure)


def chain_copies(loop: Loop, count: int, then: Block) -> list[dict[Block, Block]]:
    """Copies of a loop's blocks, each going on to the next, and the last to `then`."""
    copies = [clone_blocks(loop.blocks) for _ in range(count)]
    following = [copy[loop.header] for copy in copies[1:]] + [then]
    for copy, header in zip(copies, following, strict=True):
        for latch in loop.latches:
            retarget(copy[latch], copy[loop.header], header)
    return copies


def guard_loop(loop: Loop, guards: list[Linear], otherwise: Block, runs_if: int, hint: str) -> None:
    """Enter the loop only if each polynomial has one of the signs `runs_if`."""
    (block,) = loop.entries
    enter = block.code.pop()
    for guard in guards:
        tested = polynomials.build(guard, block.code, enter.source)
        passed = Block(hint)
        targets = tuple(passed if sign & runs_if else otherwise for sign in SIGNS)
        block.code.append(Branch([], [tested], enter.source, targets))
        block = passed
    block.code.append(enter)


def build_before(form: Linear, block: Block, instruction: Instruction) -> Operand:
    code: list[Instruction] = []
    operand = form.build(code, instruction.source)
    if code:
        at = block.code.index(instruction)
        block.code[at:at] = code
    return operand
