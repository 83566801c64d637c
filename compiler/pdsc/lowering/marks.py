"""Marks tell a proof where the variables are. They are probes, so every pass keeps them true.

A mark prints a tag that no string of the source can be, and then its values.
"""

from collections.abc import Mapping

from pdsc.frontend import tree

ENTRY, HEAD = "entry", "head"  # of a procedure, and of a loop: a `for` adds its counter and bound
ARRAY = "array"  # a new array
CLEAR = "clear"  # the head of the loop that clears it, with what is left
CLAIM = "claim"  # where a `claim` stands
END = "end"  # keeps alive the globals that main's `ensures` names

# The variables to show, by the position of a procedure or of a loop, and the kind of mark.
Marks = Mapping[tuple[str, tree.Position], list[tree.Symbol]]


def tag(kind: str, at: tree.Position) -> str:
    return f"\n{kind} {at.line} {at.column}"


def untagged(item: object) -> tuple[str, tree.Position] | None:
    if not (isinstance(item, str) and item.startswith("\n")):
        return None
    kind, line, column = item.split()
    return kind, tree.Position(int(line), int(column))
