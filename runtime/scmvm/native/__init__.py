"""The native engine.

A run starts in `interpreter.ll`, which LLVM compiles once a user. The interpreter keeps a profile,
from which `tiering` picks hot code, `region` decides what may be assumed about it, and `translate`
writes LLVM IR for it. Both call `large.ll` for values that do not fit a word. Each level hands what
it cannot do exactly to the one below: translated code to the interpreter, and the interpreter to
Python, in `engine`.
"""
