"""A program: the contents of an object file, which `load` reads and `str` writes out."""

from collections.abc import Mapping

from scmvm.contents import Contents
from scmvm.machines.model import Machine
from scmvm.objectfile.reader import read
from scmvm.rings.protocol import Ring


class Program(Contents):
    __slots__ = ()

    def __str__(self) -> str:
        from scmvm.objectfile.writer import write  # a run never needs it

        return write(self)


def load(
    text: str | bytes,
    name: str = "<object>",
    *,
    ring: Ring | str | None = None,
    machine: Machine | None = None,
    own_lines: bool = False,
    lets: Mapping[str, int] | None = None,
) -> Program:
    """The program that an object file holds; else LoadError.

    `ring` replaces the ring of an SCM(R) file. Without a `.machine` line, the machine is the one
    that the extension of `name` stands for, or `machine`, or the only one that fits the text.
    With `own_lines`, a file that names no source gets itself as its source, for the tools.
    `lets` names numbers, over the file's own `.let`; one that the file lacks is an ArgumentError.
    """
    return Program(*read(text, name, ring, machine, own_lines, lets or {}))
