"""The order of the passes."""

import pytest

from pdsc.passes.offsets import offsets
from pdsc.passes.reassociate import reassociate
from pdsc.passes.schedule import ORDER, WrongOrder, schedule
from pdsc.pipeline import LEVELS
from pdsc.targets import Law


def test_the_table_of_order_names_real_passes_and_refuses_another_order():
    names = {step.name for step in schedule(LEVELS[2], Law.INTEGERS)}
    assert {name for row in ORDER for name in row[:2]} <= names
    with pytest.raises(WrongOrder, match="'value numbering' must come before 'offsets': it pre"):
        schedule([offsets, reassociate], Law.INTEGERS)
