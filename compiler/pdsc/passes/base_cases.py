"""Lets the callers of a recursion test for its base cases, so that those need no frame and no call.

    proc f(n) { if n < 2 { return n; } … f(n - 1) … }
    proc f(n) { … (if n - 1 < 2 then n - 1 else f(n - 1)) … }, and likewise at every other call

The procedure itself then starts past those tests. Nothing before the last of them may have an
effect, since what it computes is computed again after the call.
"""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

from pdsc.ir.callgraph import call_graph, calls_to
from pdsc.ir.edit import clone_blocks, retarget
from pdsc.ir.flow import Flow, block_size, flow_of
from pdsc.ir.inlining import copied, expand_calls
from pdsc.ir.instructions import REMOVABLE, Call, Check
from pdsc.ir.model import Block, Module, Procedure, Return
from pdsc.ir.recursion import busy_recursions
from pdsc.ir.ssa import build_ssa
from pdsc.ir.values import Value
from pdsc.passes.manager import Changes, Tidy, module_pass

_LARGEST_HEAD = 16


class _Head(NamedTuple):
    """Each of the tests leads on to the next, or to a base case; the last leads on to `rest`."""

    tests: list[Block]
    rest: Block
    size: int


@module_pass("base cases", wants=Tidy.FULLY)
def base_cases(module: Module) -> Changes:
    graph, changes = call_graph(module), Changes()
    for procedure in busy_recursions(module, graph):
        name, flow = procedure.name, flow_of(procedure)
        calling = [
            block
            for block, each in flow.placed()
            if isinstance(each, Call) and graph.closes_cycle(name, each.callee)
        ]
        heads = _heads(flow, deeper=flow.reaching(calling))
        if not heads:
            continue
        # A base case that was copied just now may have brought a call along.
        callers = [
            each
            for each in module.procedures.values()
            if graph.graph.has_edge(each.name, name) or each in changes
            if calls_to(name, each)
        ]
        calls = sum(len(calls_to(name, caller)) for caller in callers)
        for head in reversed(heads):
            if module.may_grow(calls * (head.size + 1) - head.size):
                wrapper = _wrapper(procedure, head)
                _start_past(procedure, head)
                for caller in callers:
                    changes[caller] += expand_calls(
                        caller, partial(_for_call, wrapper), deeply=False
                    )
                changes[procedure] += 1
                break
    return changes


def _heads(flow: Flow, deeper: set[Block]) -> list[_Head]:
    """Ever longer ones. `deeper` are the blocks from which the recursion can go on."""
    heads: list[_Head] = []
    tests: list[Block] = []
    size = 0
    block = flow.entry
    while all(isinstance(each, (*REMOVABLE, Check)) for each in block.code[:-1]):
        onward = [each for each in flow.successors[block] if each in deeper]
        # Only a loop that tail calls have made is entered: its first test is the procedure's.
        if len(onward) != 1 or (flow.is_header(block) and len(tests) > 1):
            break
        bases = [each for each in flow.successors[block] if each not in deeper]
        tests.append(block)
        size += block_size(block)
        size += sum(map(block_size, flow.reached_from(bases)))
        if size > _LARGEST_HEAD or onward[0] in tests:
            break
        block = onward[0]
        if bases:
            heads.append(_Head(tests[:], block, size))
    return heads


def _wrapper(procedure: Procedure, head: _Head) -> Procedure:
    """The tests and the base cases, with a call for the rest."""
    last, source = head.tests[-1], head.tests[-1].end.source
    results = [Value() for _ in range(procedure.result_count)]
    calling = Block("deeper")
    calling.code.append(Call(results, [*procedure.entry.params], source, procedure.name))
    calling.code.append(Return([], [*results], source))
    retarget(last, head.rest, calling)
    wrapper = copied(procedure)
    retarget(last, calling, head.rest)
    return wrapper


def _for_call(wrapper: Procedure, call: Call) -> Procedure | None:
    """To the debugger and the profile, the call that is left stands where this one stood."""
    if call.callee != wrapper.name:
        return None
    for block, each in flow_of(wrapper).placed():
        if isinstance(each, Call) and each.callee == wrapper.name:
            each.source = block.end.source = call.source
    return wrapper


def _start_past(procedure: Procedure, head: _Head) -> None:
    """Through copies of the tests, since a tail call may come back to the tests themselves."""
    copies = clone_blocks(head.tests)
    for copy, onward in pairwise([*copies.values(), head.rest]):
        copy.code = [each for each in copy.code if not isinstance(each, Check)]
        copy.end_in_jump(onward, copy.end.args if onward.params else [])
    procedure.entry = copies[procedure.entry]
    build_ssa(procedure)
