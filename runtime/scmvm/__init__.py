"""Emulators for SCM, SCM(R) and SCMPDS."""

from scmvm.errors import ArgumentError, LoadError
from scmvm.outcome import Outcome
from scmvm.program import Program, load
from scmvm.rings import Ring, ring_named
from scmvm.running import run

__all__ = ["ArgumentError", "LoadError", "Outcome", "Program", "Ring", "load", "ring_named", "run"]
