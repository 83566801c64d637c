"""Whether the native engine can start here, and when that pays. Asking is what loads LLVM."""

from functools import cache
from importlib import import_module

# The reference engine makes this many steps in a fraction of the time that LLVM takes to load.
HOT_STEPS = 10_000
# And this many while one instruction is prepared for the native engine.
STEPS_PER_INSTRUCTION = 11


def steps_until_hot(instructions: int) -> int:
    """How long a program of this length runs on the reference engine first."""
    return HOT_STEPS + STEPS_PER_INSTRUCTION * instructions


def native_available() -> bool:
    return not native_obstacle()


@cache
def native_obstacle() -> str:
    """What the native engine needs and lacks here, as the end of a sentence; or nothing."""
    try:
        try:
            import_module("llvmlite.binding")
        except ModuleNotFoundError:
            return "needs llvmlite, which is not installed (pip install llvmlite)"
        from scmvm.native.interpreter import interpreter

        interpreter()
    except (ImportError, OSError, RuntimeError) as error:
        if isinstance(error, PermissionError) or "executable memory" in str(error):
            return "needs executable memory, which this system denies"
        return f"needs llvmlite, which fails to load here ({' '.join(str(error).split())[:200]})"
    return ""
