"""A debugger with gdb's habits, which steps both ways."""

from scmvm.inspect.debugger.session import Debugger

__all__ = ["Debugger"]
