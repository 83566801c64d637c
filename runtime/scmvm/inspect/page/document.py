"""Puts the page's HTML, style, script and data into one file."""

import json
import re
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from html import escape
from importlib.resources import files

from scmvm.inspect.page.layout import describe_program
from scmvm.inspect.page.recording import Recording
from scmvm.outcome import Outcome
from scmvm.text import printable

_SCRIPTS = (
    "dom",
    "replay",
    "listings",
    "frames",
    "memory",
    "commentary",
    "plot",
    "output",
    "controls",
)


def render_page(recording: Recording, outcome: Outcome, title: str, ending: Sequence[str]) -> str:
    """`ending` tells how the run ended, in lines."""
    data = {
        "machine": outcome.machine,
        "status": outcome.status,
        "ending": [printable(line) for line in ending],
        "cutShort": recording.cut_short,
        "program": describe_program(recording.program, recording.frames),
        "run": recording.data(),
    }
    script = "\n".join(['"use strict";', *(_asset(f"{name}.js") for name in _SCRIPTS)])
    parts = {
        "title": escape(printable(title)),
        "style": _asset("page.css"),
        "script": script,
        "script-hash": b64encode(sha256(script.encode()).digest()).decode(),
        # Without a `<`, no text of the user's can end the element that holds it.
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    }
    return re.sub(r"\{\{([a-z-]+)\}\}", lambda found: parts[found[1]], _asset("page.html"))


def _asset(name: str) -> str:
    return (files(__package__) / "assets" / name).read_text(encoding="utf-8")
