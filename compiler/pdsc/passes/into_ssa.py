"""Puts every procedure into SSA form, which all other passes need."""

from pdsc.ir.model import Module
from pdsc.ir.ssa import build_ssa
from pdsc.passes.manager import Changes, module_pass


@module_pass("ssa")
def into_ssa(module: Module) -> Changes:
    for procedure in module.procedures.values():
        build_ssa(procedure)
    module.is_ssa = True
    return Changes(module.procedures.values())
