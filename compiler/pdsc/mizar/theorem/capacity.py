"""Refuses a proof that would overflow one of the verifier's tables."""

import re
from collections import Counter
from collections.abc import Iterable

from pdsc.mizar.limits import BLOCK_LENGTH, MOST_LABELS, ExportError

_MOST = {"labels": MOST_LABELS, "constants": 600, "private predicates": 38}
_MOST_REFERENCES = 95
_MOST_VARIABLES = 25
_PRELUDE_LABELS = 60


def check_capacity(lines: Iterable[str], instructions: int) -> None:
    """What a proof or a case declares is dropped at its end."""
    blocks = instructions // BLOCK_LENGTH + 1  # the code's definition has two constants for each
    visible = [Counter({"labels": _PRELUDE_LABELS + instructions, "constants": 2 * blocks})]
    for line in map(str.strip, lines):
        if line == "end;":
            visible.pop()
            continue
        if line.startswith(("proof", "suppose", "hereby")):
            visible.append(visible[-1].copy())
        counts = visible[-1]
        if re.search(r"\b[AI]\d+:", line):
            counts["labels"] += 1
        if line.startswith("defpred"):
            counts["private predicates"] += 1
        declared = re.match(r"(let|consider) (.*?)(such that|;|$)", line)
        variables = len(re.findall(r" be(?:ing)? ", declared[2])) if declared else 0
        counts["constants"] += variables
        if variables > _MOST_VARIABLES:
            raise _too_large(f"{_MOST_VARIABLES} variables in one statement", "use fewer")
        if line.partition(" by ")[2].count(",") > _MOST_REFERENCES:
            raise _too_large(f"{_MOST_REFERENCES} facts about one loop or call", "state fewer")
        for what, most in _MOST.items():
            if counts[what] > most:
                raise _too_large(f"{most:,} {what} at once", "its paths are too long")


def _too_large(limit: str, advice: str) -> ExportError:
    return ExportError(f"the article would pass the verifier's limit of {limit}; {advice}")
