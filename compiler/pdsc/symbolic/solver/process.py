"""Starts z3's process, talks to it, and kills it.

z3 does some work that it neither counts nor interrupts, so only killing it is sure to stop it.
"""

import atexit
import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, cast

_SECONDS_TO_START = 60
_SECONDS_BETWEEN_LOOKS = 0.1  # on Windows, Ctrl-C cannot end a longer wait


class Failed(Exception):
    """z3 reported an error, or its process is gone."""


class OutOfTime(Failed):
    """The process was killed, as it did not answer in time."""


class Process:
    def __init__(self) -> None:
        try:
            self._child = subprocess.Popen(
                [sys.executable, "-P", str(Path(__file__).with_name("worker.py"))],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                encoding="ascii",
                errors="replace",
            )
        except OSError as error:
            raise Failed(f"its process cannot start: {error}") from None
        self._parent = os.getpid()
        self._requests = cast(IO[str], self._child.stdin)
        self._replies: SimpleQueue[str] = SimpleQueue()
        Thread(target=self._read_replies, daemon=True).start()
        atexit.register(self.kill)
        self._exchange([str(each) for each in sys.path], _SECONDS_TO_START)

    @property
    def is_alive(self) -> bool:
        """A forked copy of pdsc must not share its parent's."""
        return self._parent == os.getpid() and self._child.poll() is None

    def run(self, session: int, commands: list[str], seconds: float) -> list[str]:
        """What each command prints."""
        return self._exchange([session, commands], seconds)

    def forget(self, session: int) -> None:
        with suppress(Failed):
            self._send([session, None])

    def kill(self) -> None:
        atexit.unregister(self.kill)
        if self._parent == os.getpid():
            self._child.kill()
            self._child.wait()
            with suppress(OSError):
                self._requests.close()

    def _exchange(self, request: object, seconds: float) -> list[str]:
        try:
            self._send(request)
            reply = json.loads(self._wait(seconds))
        except ValueError:
            self.kill()
            raise Failed("its process has ended") from None
        except BaseException:
            self.kill()  # else its late reply would be taken for the answer to the next request
            raise
        if "outputs" not in reply:
            raise Failed(" ".join(reply["error"].split())[:200])
        return list(reply["outputs"])

    def _send(self, request: object) -> None:
        if not self.is_alive:
            raise Failed("its process has ended")
        try:
            self._requests.write(json.dumps(request) + "\n")
            self._requests.flush()
        except OSError:
            raise Failed("its process has ended") from None

    def _wait(self, seconds: float) -> str:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            with suppress(Empty):
                return self._replies.get(timeout=_SECONDS_BETWEEN_LOOKS)
        raise OutOfTime("z3 was stopped by the clock, in work that it does not count")

    def _read_replies(self) -> None:
        with cast(IO[str], self._child.stdout) as lines:
            for line in lines:
                self._replies.put(line)
        self._replies.put("")


_current: Process | None = None


def running_process() -> Process:
    """One serves all questions, until it has to be killed."""
    global _current
    if _current is None or not _current.is_alive:
        _current = Process()
    return _current


def solver_obstacle() -> str:
    """Why z3 cannot be used, or nothing."""
    if find_spec("z3") is None:
        return "it is not installed (pip install z3-solver)"
    try:
        running_process()
    except Failed as failure:
        return f"it fails to load ({failure})"
    return ""
