"""Words that have a meaning of their own in some places, and are ordinary names everywhere else.

A word is marked only where a name would have been an error, so no program loses its meaning.
"""

from pdsc.frontend.lexer import Token

BUILT_INS = {"abs": "BUILT_IN", "min": "BUILT_IN", "max": "BUILT_IN", "print": "print"}
# These follow a value in the head of a statement, where no name can stand.
HEAD_WORDS = {"by": ("for",)}
CONTEXT_TYPES = frozenset({*BUILT_INS.values(), *HEAD_WORDS})

_ENDS_OF_VALUES = ("NAME", "NUMBER", ")", "]")
_BOUNDARIES = (";", "{", "}")
_WORDS = frozenset({*BUILT_INS, *HEAD_WORDS})


def mark_context_words(tokens: list[Token]) -> None:
    """Sets the type of each such word afresh, as a repair may have changed its neighbours."""
    places = [index for index, token in enumerate(tokens) if token.text in _WORDS]
    own = {tokens[index].text for index in places if tokens[index - 1].type == "proc"}
    for index in places:
        word = tokens[index].text
        if word in BUILT_INS:
            is_special = tokens[index + 1].type == "(" and word not in own
        else:
            follows_value = tokens[index - 1].type in _ENDS_OF_VALUES
            is_special = follows_value and _first_word(tokens, index) in HEAD_WORDS[word]
        tokens[index].type = BUILT_INS.get(word, word) if is_special else "NAME"


def _first_word(tokens: list[Token], index: int) -> str:
    while index and tokens[index - 1].type not in _BOUNDARIES:
        index -= 1
    return tokens[index].type
