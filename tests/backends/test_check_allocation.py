"""The allocation checker refuses what is wrong."""

import pytest

from pdsc.backends.allocate import allocate
from pdsc.backends.cells import Cells
from pdsc.backends.check_allocation import BadAllocation, check_allocation
from pdsc.backends.code import fixed, in_frame
from pdsc.backends.frames import plan_procedure
from pdsc.frontend import analyse
from pdsc.ir.callgraph import call_graph
from pdsc.pipeline import Options, optimise
from tests.ir.test_verify import SOURCE


@pytest.fixture
def module():
    return optimise(analyse(SOURCE), Options(opt=1, verify=True))


def named(plan, name):
    return [value for value in plan.locations if value.name == name]


def share_a_cell(plans):
    plan = plans["f"]
    plan.locations.update(dict.fromkeys(named(plan, "square"), plan.locations[named(plan, "n")[0]]))


def keep_across_recursion_in_a_fixed_cell(plans):
    plans["f"].locations.update(dict.fromkeys(named(plans["f"], "square"), fixed(90)))


def keep_in_the_next_frame(plans):
    plan = plans["f"]
    plan.locations.update(dict.fromkeys(named(plan, "square"), in_frame(plan.frame_size + 5)))


def keep_in_a_cell_of_the_callee(plans):
    cell = plans["f"].locations[named(plans["f"], "n")[0]]
    plans["main"].locations.update(dict.fromkeys(named(plans["main"], "n"), cell))


def use_the_return_slot(plans):
    plans["f"].locations.update(dict.fromkeys(named(plans["f"], "square"), in_frame(1)))


@pytest.mark.parametrize(
    "damage",
    [
        share_a_cell,
        keep_across_recursion_in_a_fixed_cell,
        keep_in_the_next_frame,
        keep_in_a_cell_of_the_callee,
        use_the_return_slot,
    ],
)
def test_allocation_checker_refuses(module, damage):
    graph, cells = call_graph(module), Cells(2)
    plans = {name: plan_procedure(module, graph, p) for name, p in module.procedures.items()}
    allocate(plans, graph, cells, multiplies_freely=True)
    check_allocation(plans, graph, cells.results)
    damage(plans)
    with pytest.raises(BadAllocation):
        check_allocation(plans, graph, cells.results)
