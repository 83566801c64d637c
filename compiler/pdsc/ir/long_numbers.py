"""A guess at which values have many digits, so that adding them takes far longer than moving them.

It goes by what the program itself does: a number is long if it is written so, or is multiplied
again and again with no remainder taken, or is made from such a one. Inputs count as short. A wrong
guess costs a step or some time, and never changes an outcome.
"""

from collections.abc import Hashable, Iterator
from itertools import product

import networkx as nx

from pdsc.ir.flow import flow_of
from pdsc.ir.instructions import Call, Divide, Get, Instruction, Load, Mul, Pure, Set, Store
from pdsc.ir.model import Jump, Module, Procedure, Return

_WORD_BITS = 64

# Digits pass from the first to the second. Besides operands, these are the names of globals,
# (procedure, index) for results, and ("stored", arrays) and ("loaded", arrays) for elements.
_Edge = tuple[Hashable, Hashable]


def long_numbers(module: Module) -> set[Hashable]:
    feeds: nx.DiGraph[Hashable] = nx.DiGraph()
    products, stored, loaded = set(), set(), set()
    for procedure in module.procedures.values():
        for instruction in flow_of(procedure).instructions():
            feeds.add_edges_from(_edges(instruction, procedure, module))
            if isinstance(instruction, Mul):
                products.add(instruction.results[0])
            elif isinstance(instruction, Store):
                stored.add(instruction.arrays)
            elif isinstance(instruction, Load):
                loaded.add(instruction.arrays)
    for written, read in product(stored, loaded):
        if written & read:
            feeds.add_edge(("stored", written), ("loaded", read))

    sources: list[Hashable] = [
        each for each in feeds if isinstance(each, int) and each.bit_length() > _WORD_BITS
    ]
    for cycle in nx.strongly_connected_components(feeds):
        if len(cycle) > 1 and not products.isdisjoint(cycle):
            sources += cycle
    return {each for layer in nx.bfs_layers(feeds, sources) for each in layer}


def _edges(instruction: Instruction, procedure: Procedure, module: Module) -> Iterator[_Edge]:
    args, results = instruction.args, instruction.results
    match instruction:
        case Divide():  # the quotient is as long as the dividend, the remainder as the divisor
            yield from zip(args, results, strict=True)
        case Pure():
            yield from product(args, results)
        case Jump():
            yield from zip(args, instruction.target.params, strict=True)
        case Load():
            yield ("loaded", instruction.arrays), results[0]
        case Store():
            yield args[1], ("stored", instruction.arrays)
        case Get():
            yield instruction.name, results[0]
        case Set():
            yield args[0], instruction.name
        case Call():
            yield from zip(args, module.procedures[instruction.callee].entry.params, strict=True)
            for index, result in enumerate(results):
                yield (module.procedures[instruction.callee], index), result
        case Return():
            for index, arg in enumerate(args):
                yield arg, (procedure, index)
