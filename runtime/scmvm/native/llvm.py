"""Turns LLVM IR into machine code. The only module that imports llvmlite."""

import weakref
from functools import cache
from threading import Lock
from typing import Any

from llvmlite import binding

_compiling = Lock()


@cache
def _target() -> Any:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    binding.check_jit_execution()
    return binding.Target.from_triple(binding.get_process_triple())


class MachineCode:
    """A compiled module, freed with this object.

    No IR passes are run: the IR is written in SSA form and already simplified.
    """

    def __init__(self, ir: str, optimise: bool = True) -> None:
        with _compiling:
            machine = _target().create_target_machine(opt=int(optimise), jit=True)
            # The global context would keep every module's constants for good.
            context = binding.create_context()
            module = binding.parse_assembly(ir, context)
            self._engine = binding.create_mcjit_compiler(module, machine)
            weakref.finalize(self, _free, self._engine, context).atexit = False
            module.verify()
            self._engine.finalize_object()

    def address(self, function: str) -> int:
        return int(self._engine.get_function_address(function))


def _free(engine: Any, context: Any) -> None:
    """In this order, as the engine's module lives in the context."""
    engine.close()
    context.close()
