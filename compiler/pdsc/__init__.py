"""An optimising compiler for the abstract machines of the Mizar library.

From the top floor down, its packages

    serve people:                      cli, lsp, editing
    check programs, and the compiler:  infer, mizar, prove, difftest, symbolic, interpreter
    are the compiler:                  pipeline, passes, backends, lowering, frontend, ir,
                                       graphs, targets

Each imports only from the floors below it, and from `scmvm`, which runs the machine code.
Importing this package loads neither the parser nor networkx, so object files run without them.
"""

from __future__ import annotations

TYPE_CHECKING = False  # importing `typing` for this would slow every start
if TYPE_CHECKING:
    from pdsc.frontend.diagnostics import CompileError
    from scmvm.program import Program
    from scmvm.rings import Ring

__all__ = ["CompileError", "compile_source"]


def compile_source(
    text: str,
    target: str = "auto",
    opt: int = 2,
    checked: bool = True,
    *,
    ring: str | Ring = "Z",
    name: str = "<source>",
) -> Program:
    """Compile a program, or raise CompileError. `str()` of the result is its object file."""
    from pdsc.frontend import analyse
    from pdsc.pipeline import Options, compile_tree

    return compile_tree(analyse(text, name), Options(target, opt, checked, ring))


def __getattr__(name: str) -> type[CompileError]:
    if name == "CompileError":
        from pdsc.frontend.diagnostics import CompileError

        return CompileError
    raise AttributeError(f"module 'pdsc' has no attribute '{name}'")
