"""Pauses Python's cycle collector while a program is compiled.

Compiling makes millions of objects that stay alive. Searching them for garbage again and again
takes up to half the time, and the share grows with the program.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()
