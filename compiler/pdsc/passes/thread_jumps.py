"""Sends a jump straight to the arm that the branch ahead of it is bound to take.

    if a < b { t = 1; } else { t = 0; }  if t { X } else { Y }        if a < b { X } else { Y }

What lies between is copied, if the budget allows. A loop's header is passed only on the way out of
that loop: a jump into its middle would give the loop two entries.
"""

from pdsc.ir.branches import known_sign_index
from pdsc.ir.edit import clone_blocks, home_blocks, retarget
from pdsc.ir.facts import Knowledge, evident_signs
from pdsc.ir.flow import Flow, block_size, flow_of
from pdsc.ir.linear import Linear
from pdsc.ir.model import Block, Branch, Jump, Module, Procedure
from pdsc.ir.ssa import build_ssa
from pdsc.ir.values import Operand
from pdsc.passes.manager import Tidy, procedure_pass
from pdsc.targets import Law
from pdsc.targets.signs import SIGNS

_LARGEST_COPY = 5
_MOST_WAYS_IN = 16
_FURTHEST_USE = 30  # blocks


@procedure_pass("thread jumps", wants=Tidy.FULLY, grows=True)
def thread_jumps(procedure: Procedure, module: Module) -> int:
    flow = flow_of(procedure)
    joins = [block for block in flow.order if 1 < len(flow.predecessors[block]) <= _MOST_WAYS_IN]
    paths = [path for join in joins if (path := _path_to_branch(join))]
    if len(flow.order) > _FURTHEST_USE:
        last_use = {arg: flow.index[b] for b in flow.order for each in b.code for arg in each.args}
        paths = [path for path in paths if _is_short_lived(path, flow, last_use)]
    if not paths:
        return 0
    known, homes = Knowledge(procedure), home_blocks(flow)
    shortcuts = []
    for path in paths:
        cost = _cost(path, homes)
        if cost > _LARGEST_COPY:
            continue
        for start in flow.predecessors[path[0]]:
            tested = _tested_from(start, path, known, homes)
            arm = tested and _arm_taken(tested, start, path[-1], known, module.target.laws)
            if arm and _stays_reducible(flow, path, arm) and module.may_grow(cost):
                clones = clone_blocks(path)
                clones[path[-1]].end_in_jump(arm)
                shortcuts.append((start, path[0], clones[path[0]]))
    for start, join, clone in shortcuts:
        retarget(start, join, clone)
    if shortcuts:
        build_ssa(procedure)
    return len(shortcuts)


def _path_to_branch(join: Block) -> list[Block]:
    end = join.end
    if isinstance(end, Jump) and isinstance(end.target.end, Branch):
        return [join, end.target]
    return [join] if isinstance(end, Branch) else []


def _is_short_lived(path: list[Block], flow: Flow, last_use: dict[Operand, int]) -> bool:
    """Down a ladder of shortcuts, each value of the path needs a parameter at every rung."""
    limit = flow.index[path[0]] + _FURTHEST_USE
    defined = [block.params for block in path] + [each.results for b in path for each in b.code]
    return all(last_use.get(value, 0) <= limit for values in defined for value in values)


def _cost(path: list[Block], homes: dict[Operand, Block]) -> int:
    """The branch is not copied, and the subtraction that feeds it dies."""
    tested = path[-1].end.args[0]
    cost = sum(map(block_size, path)) - 1
    if homes.get(tested) is path[-1] and tested not in path[-1].params:
        cost -= 1
    return cost


def _tested_from(
    start: Block, path: list[Block], known: Knowledge, homes: dict[Operand, Block]
) -> Linear | None:
    """The value that the branch will test, in terms of what exists at the end of `start`."""
    form = known.forms[path[-1].end.args[0]]
    for before, block in reversed(list(zip([start, *path], path, strict=False))):
        if any(homes[atom] is block and atom not in block.params for atom in form.terms):
            return None
        form = known.forms.on_arrival(form, block, before.end)
    return form


def _arm_taken(
    tested: Linear, start: Block, last: Block, known: Knowledge, laws: Law
) -> Block | None:
    targets = last.end.targets
    if not tested.terms:
        index = known_sign_index(tested.constant, laws)
        return None if index is None else targets[index]
    if Law.ORDERED not in laws:
        return None
    signs = evident_signs(tested, known.before[start.end])
    arms = {target for sign, target in zip(SIGNS, targets, strict=True) if sign & signs and target}
    return arms.pop() if len(arms) == 1 else None


def _stays_reducible(flow: Flow, path: list[Block], arm: Block) -> bool:
    return not any(flow.is_header(block) and arm in flow.loop_of[block].blocks for block in path)
