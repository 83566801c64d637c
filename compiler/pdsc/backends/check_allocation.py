"""Proves that a cell allocation is right for all inputs. It shares no logic with the allocator.

It runs each procedure symbolically, noting which value each cell holds on every path, and requires
each use to find its value there. What a call overwrites is worked out from the callee's own cells.
"""

from pdsc.backends.code import Location
from pdsc.backends.frames import FIRST_SLOT, Plan
from pdsc.backends.operands import Memory, values_read
from pdsc.graphs.calls import CallGraph
from pdsc.ir.instructions import Call
from pdsc.ir.model import Block
from pdsc.ir.values import Value

Contents = dict[Location, Value]


class BadAllocation(Exception):
    """Some run would read a value from a cell that holds another."""


def check_allocation(plans: dict[str, Plan], graph: CallGraph, results: set[Location]) -> None:
    overwritten: dict[str, set[Location]] = {}
    for component in graph.components:
        cells = set(results)
        for name in component:
            cells |= _written(plans[name], plans)
            cells.update(*(overwritten.get(call.callee, ()) for call in plans[name].calls))
        overwritten.update(dict.fromkeys(component, cells))
    for plan in plans.values():
        _check_places(plan)
        _Simulation(plan, plans, overwritten).check()


def _arguments_written(call: Call, callee: Plan) -> set[Location]:
    pairs = zip(callee.procedure.entry.params, call.args, strict=False)
    homes = (callee.locations[param] for param, arg in pairs if arg is not param)
    return {home for home in homes if home.is_fixed}


def _written(plan: Plan, plans: dict[str, Plan]) -> set[Location]:
    """The fixed cells that the procedure's own code may write."""
    params = plan.procedure.entry.params
    cells = {
        cell for value, cell in plan.locations.items() if cell.is_fixed and value not in params
    }
    for instruction in plan.flow.instructions():
        cells.update(plan.locations[r] for r in instruction.results if r in params)
    return {cell for cell in cells if cell.is_fixed}.union(
        *(_arguments_written(call, plans[call.callee]) for call in plan.calls)
    )


def _check_places(plan: Plan) -> None:
    name = plan.procedure.name
    together = [block.params for block in plan.flow.order]
    together += [each.results for each in plan.flow.instructions() if len(each.results) > 1]
    for values in together:
        if len({plan.locations[value] for value in values}) < len(values):
            raise BadAllocation(f"in {name}: two values that are set together share a cell")
    for cell in plan.locations.values():
        if not cell.is_fixed and (not plan.framed or cell.offset < FIRST_SLOT):
            raise BadAllocation(f"in {name}: a value lies in a slot that is not its to use")
    for param in plan.procedure.entry.params:
        cell = plan.locations[param]
        if not cell.is_fixed and cell.offset != plan.slots.get(param):
            raise BadAllocation(f"in {name}: '{param.name}' is not where callers put it")


class _Simulation:
    def __init__(
        self, plan: Plan, plans: dict[str, Plan], overwritten: dict[str, set[Location]]
    ) -> None:
        self.plan, self.plans, self.overwritten = plan, plans, overwritten

    def check(self) -> None:
        """What cells are known to hold only shrinks, so a failure on the way is a real one."""
        flow = self.plan.flow
        before: dict[Block, Contents] = {flow.entry: {}}
        stale = {flow.entry}
        while stale:
            for block in flow.order:
                if block in stale:
                    stale.remove(block)
                    after = self._run(block, dict(before[block]))
                    for successor in flow.successors[block]:
                        known = before.get(successor, after)
                        agreed = {c: v for c, v in known.items() if after.get(c) is v}
                        if successor not in before or len(agreed) < len(known):
                            before[successor] = agreed
                            stale.add(successor)

    def _run(self, block: Block, contents: Contents) -> Contents:
        locations = self.plan.locations
        contents.update((locations[param], param) for param in block.params)
        for instruction in block.code:
            for value in values_read(instruction):
                if contents.get(locations[value]) is not value:
                    raise BadAllocation(
                        f"in {self.plan.procedure.name}, line {instruction.source.line}: "
                        f"{instruction.kind} needs '{value.name}', whose cell may hold another"
                    )
            if isinstance(instruction, Call):
                contents = self._after_call(instruction, contents)
            for result in instruction.results:
                if not isinstance(result, Memory):
                    contents[locations[result]] = result
        return contents

    def _after_call(self, call: Call, contents: Contents) -> Contents:
        lost = self.overwritten[call.callee] | _arguments_written(call, self.plans[call.callee])
        return {
            cell: value
            for cell, value in contents.items()
            if (cell not in lost if cell.is_fixed else cell.offset < self.plan.frame_size)
        }
