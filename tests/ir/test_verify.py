"""The IR verifier refuses what is wrong."""

import pytest

from pdsc.frontend import analyse
from pdsc.ir.flow import flow_of
from pdsc.ir.values import Value
from pdsc.ir.verify import InvalidIR, verify
from pdsc.pipeline import Options, optimise

SOURCE = """
proc f(n, k) {
  if n <= 0 { return k; }
  var square = n * n;
  while k > 9 { k -= square; }
  return square * f(n - 1, k) + k;
}
proc main(n, k) { return f(n, k) * n; }
"""


@pytest.fixture
def module():
    return optimise(analyse(SOURCE), Options(opt=1, verify=True))


def first(module, op):
    flow = flow_of(module.procedures["f"])
    return next((b, each) for b in flow.order for each in b.code if each.kind == op)


def use_an_undefined_value(module):
    first(module, "mul")[1].args[0] = Value("ghost")


def use_a_value_from_another_arm(module):
    first(module, "branch")[1].args[0] = first(module, "call")[1].results[0]


def define_twice(module):
    block, product = first(module, "mul")
    block.code.insert(0, product)


def lose_a_terminator(module):
    first(module, "mul")[0].code.pop()


def lose_an_argument(module):
    first(module, "jump")[1].args.pop()


def call_nothing(module):
    first(module, "call")[1].callee = "absent"


def return_too_much(module):
    first(module, "return")[1].args.append(1)


def enter_a_loop_sideways(module):
    (loop,) = flow_of(module.procedures["f"]).loops
    block, branch = first(module, "branch")
    branch.targets = (loop.latches[0], *branch.targets[1:])


@pytest.mark.parametrize(
    ("damage", "complaint"),
    [
        (use_an_undefined_value, "uses 'ghost' before it is defined"),
        (use_a_value_from_another_arm, "before it is defined"),
        (define_twice, "defined twice"),
        (lose_a_terminator, "no terminator"),
        (lose_an_argument, "jump has the wrong number"),
        (call_nothing, "a call to no procedure"),
        (return_too_much, "return has the wrong number"),
        (enter_a_loop_sideways, "shares its target|two entries"),
    ],
)
def test_verifier_refuses(module, damage, complaint):
    verify(module)
    damage(module)
    with pytest.raises(InvalidIR, match=complaint):
        verify(module)
