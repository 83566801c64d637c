"""The functions on numbers that code may call without defining them."""

from collections.abc import Callable
from typing import NamedTuple

from pdsc.frontend.diagnostics import plural


class BuiltIn(NamedTuple):
    value: Callable[..., int]  # for constant expressions
    arguments: int
    takes_more: bool = False

    def accepts(self, given: int) -> bool:
        return given >= self.arguments if self.takes_more else given == self.arguments

    def wanted(self) -> str:
        count = plural(self.arguments, "argument")
        return f"{count} or more" if self.takes_more else count


BUILT_INS = {
    "abs": BuiltIn(abs, arguments=1),
    "min": BuiltIn(min, arguments=2, takes_more=True),
    "max": BuiltIn(max, arguments=2, takes_more=True),
}
