"""Emulators for SCM, SCM(R) and SCMPDS."""

from scmvm.arguments import ArgumentError
from scmvm.errors import LoadError
from scmvm.objectfile.reader import load
from scmvm.outcome import Outcome
from scmvm.program import Program
from scmvm.rings import Ring, ring_named
from scmvm.running import run

__all__ = ["ArgumentError", "LoadError", "Outcome", "Program", "Ring", "load", "ring_named", "run"]
