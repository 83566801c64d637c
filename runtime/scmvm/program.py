"""A program: the contents of an object file, which `str` writes out."""

from scmvm.contents import Contents


class Program(Contents):
    __slots__ = ()

    def __str__(self) -> str:
        from scmvm.objectfile.writer import write  # a run never needs it

        return write(self)
