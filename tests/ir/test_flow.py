from random import Random

import networkx as nx

from pdsc.difftest.generate import generate
from pdsc.frontend import analyse
from pdsc.ir.flow import flow_of
from pdsc.pipeline import Options, optimise


def test_dominators_are_those_that_networkx_finds():
    for seed in range(15):
        module = optimise(analyse(generate(Random(seed)).text), Options())
        for flow in map(flow_of, module.procedures.values()):
            expected = nx.immediate_dominators(flow.graph, flow.entry)
            assert flow.idom == {**expected, flow.entry: flow.entry}
