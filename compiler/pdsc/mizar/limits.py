"""What the verifier demands of an article, and what checking one costs."""

import re

LINE_LENGTH = 79
LARGEST_NUMERAL = 2**31 - 1  # larger ones can wrap silently
MOST_REFERENCES = 101  # in one `by`
MOST_LABELS = 2900  # visible at once; the verifier gives up at about 3,000
LONGEST_CHAIN = 16  # a longer chain of `^` without brackets can crash the verifier

BLOCK_LENGTH = 8  # AFINSQ_1 has theorems on sequences of up to 9 terms
MOST_INSTRUCTIONS = (MOST_REFERENCES - 1) * BLOCK_LENGTH

# The steps of a nested proof at each depth. Its labels are dropped at its end.
SPAN_LENGTHS = (36, 6, 1)
MOST_STEPS = MOST_LABELS * SPAN_LENGTHS[0]

# Numbers are written as nested terms. These two keep the nesting to a few hundred brackets.
MOST_DIGITS = 1000
MOST_RING_DIGITS = 120

_SECONDS_A_STEP = (0.07, 0.25)
_SECONDS_AN_INSTRUCTION = 0.1


class ExportError(ValueError):
    """The program or its run cannot be written as an article."""


def too_many_labels(how_long: str) -> ExportError:
    return ExportError(
        f"a run of {how_long} steps is too long to certify: its proof would pass the verifier's "
        "limit of about 3,000 labels visible at once; try a smaller input"
    )


def checking_seconds(instructions: int, steps: int) -> tuple[float, float]:
    """The least and the most time that the verifier is likely to take."""
    fixed = instructions * _SECONDS_AN_INSTRUCTION
    return fixed + steps * _SECONDS_A_STEP[0], fixed + steps * _SECONDS_A_STEP[1]


def is_article_name(stem: str) -> bool:
    return re.fullmatch(r"[A-Za-z0-9_]+", stem) is not None
