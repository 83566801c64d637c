"""Turns LLVM IR into machine code. The only module that imports llvmlite."""

import os
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import Lock
from typing import Any

import llvmlite
from llvmlite import binding

from scmvm.native import layout
from scmvm.native.cache import cached

_compiling = Lock()

# Translated code gains nothing from these passes, which take a third of LLVM's time.
_PASSES_OFF = {
    "disable-lsr": True,
    "disable-cgp": True,
    "disable-machine-cse": True,
    "disable-machine-licm": True,
    "disable-machine-sink": True,
    "enable-misched": False,
}
# Past so many lines, the quick way of selecting instructions saves more than its code loses.
_LONG_FUNCTION = 800


@cache
def _target() -> Any:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    binding.initialize_native_asmparser()
    binding.check_jit_execution()
    return binding.Target.from_triple(binding.get_process_triple())


def is_x86() -> bool:
    return bool(_target().triple.startswith("x86_64"))


def _switches_for(ir: str, optimise: bool) -> dict[str, bool]:
    if not ir:
        return {}
    divides = "rem i64" in ir  # the quick way would divide twice, for quotient and remainder
    if not optimise or (ir.count("\n") > _LONG_FUNCTION and not divides):
        return {**_PASSES_OFF, "fast-isel": True}
    return _PASSES_OFF


@contextmanager
def _options(switches: dict[str, bool]) -> Iterator[None]:
    """LLVM keeps them for the whole process, so each is turned back afterwards."""
    for name, is_on in switches.items():
        binding.set_option("", f"-{name}={is_on:d}")
    try:
        yield
    finally:
        for name, is_on in switches.items():
            binding.set_option("", f"-{name}={not is_on:d}")


class MachineCode:
    """A compiled module, freed with this object.

    No IR passes are run: the IR is written in SSA form and already simplified.
    """

    def __init__(self, ir: str, optimise: bool = True, compiled: bytes = b"") -> None:
        with _compiling, _options(_switches_for(ir, optimise)):
            machine = _target().create_target_machine(opt=int(optimise), jit=True)
            # The global context would keep every module's constants for good.
            context = binding.create_context()
            module = binding.parse_assembly(ir, context)
            self._engine = binding.create_mcjit_compiler(module, machine)
            weakref.finalize(self, _free, self._engine, context).atexit = False
            if not optimise:  # in tests
                module.verify()
            if compiled:
                self._engine.add_object_file(binding.ObjectFileRef.from_data(compiled))
            self._engine.finalize_object()

    def address(self, name: str) -> int:
        return int(self._engine.get_global_value_address(name))


def fixed_code(*names: str) -> MachineCode:
    """These .ll files of the package as one module. It is worth optimising, as it is cached."""
    ir = "".join(map(_source, names))
    recipe = "\n".join([llvmlite.__version__, _target().triple, layout.describe(), ir])
    return MachineCode("", compiled=cached(names[0], recipe, lambda: _object_code(ir)))


def _source(name: str) -> str:
    with open(os.path.join(os.path.dirname(__file__), f"{name}.ll"), encoding="utf-8") as file:
        return file.read()


def _object_code(ir: str) -> bytes:
    with _compiling:
        machine = _target().create_target_machine(opt=1, jit=True)
        module = binding.parse_assembly(layout.with_numbers(ir))
        module.triple, module.data_layout = machine.triple, str(machine.target_data)
        module.verify()
        options = binding.create_pipeline_tuning_options(speed_level=1)
        builder = binding.create_pass_builder(machine, options)
        builder.getModulePassManager().run(module, builder)
        return bytes(machine.emit_object(module))


def _free(engine: Any, context: Any) -> None:
    """In this order, as the engine's module lives in the context."""
    engine.close()
    context.close()
