"""What the verifier demands of an article, and what checking one costs."""

import re
from collections.abc import Sequence

LINE_LENGTH = 79
LARGEST_NUMERAL = 2**31 - 1  # larger ones can wrap silently
MOST_LABELS = 2900  # visible at once; the verifier gives up at about 3,000
LONGEST_CHAIN = 16  # a longer chain of `^` without brackets can crash the verifier

BLOCK_LENGTH = 8  # AFINSQ_1 has theorems on sequences of up to 9 terms
TERMS_IN_A_PART = 900  # one inference crashes at 4,000 distinct terms
MOST_INSTRUCTIONS = 800  # these take minutes, and the time grows faster than the program

# The steps of a nested proof at each depth. Its labels are dropped at its end.
SPAN_LENGTHS = (36, 6, 1)
MOST_STEPS = MOST_LABELS * SPAN_LENGTHS[0]

# A long number is a nested term. A step on 100 digits takes seconds, and on 200 many minutes.
MOST_DIGITS = 100

_SECONDS_A_STEP = (0.025, 0.08)
_SECONDS_AN_INSTRUCTION = 0.15
_SECONDS_A_SQUARED_LIMB = 0.05  # more for a step, by the longest number that it reads or writes


class ExportError(ValueError):
    """The program or its run cannot be written as an article."""


def too_many_labels(what: str) -> ExportError:
    return ExportError(
        f"{what} is too much to certify: its proof would pass the verifier's "
        "limit of about 3,000 labels visible at once; try a smaller input"
    )


def checking_seconds(instructions: int, limbs: Sequence[int]) -> tuple[float, float]:
    """The least and the most time that the verifier is likely to take.

    `limbs` has for each step the groups of nine digits in its longest number, past the first.
    """
    fixed, steps = instructions * _SECONDS_AN_INSTRUCTION, len(limbs)
    fixed += _SECONDS_A_SQUARED_LIMB * sum(count * count for count in limbs)
    return fixed + steps * _SECONDS_A_STEP[0], fixed + steps * _SECONDS_A_STEP[1]


def is_article_name(stem: str) -> bool:
    return re.fullmatch(r"[A-Za-z0-9_]+", stem) is not None
