"""The native engine. Start reading at `engine`.

A run starts in `interpreter.ll`, which LLVM compiles once a user. The interpreter keeps a profile,
from which `tiering` picks hot code, `region` decides what may be assumed about it, and `translate`
writes LLVM IR for it. Each level hands what it cannot do exactly to the one below: translated code
to the interpreter, and the interpreter to Python, in `engine`.

    The program    microcode, table
    Memory         words, packed, far, buffers
    Large values   large, gmp; large.ll, long.ll, slots.ll, numbers.ll
    Translating    translate, steps, exits, path; operations, arithmetic, division, bounds; builder
    Loading code   interpreter, llvm, cache; and layout, for the records that the .ll files share
    The debugger   calls
"""
