"""Words that have a meaning of their own in some places, and are ordinary names everywhere else.

A word is marked only where a name would have been an error, so no program loses its meaning.
"""

from pdsc.frontend.built_ins import BUILT_INS
from pdsc.frontend.lexer import Token
from pdsc.frontend.library import LIBRARY

FUNCTIONS = (*BUILT_INS, *LIBRARY)
LIKE_FUNCTIONS = ("print", "old")
# These follow a value in the head of a statement, where no name can stand.
CLAUSE_WORDS = ("requires", "ensures", "returns", "invariant", "decreases")
HEAD_WORDS = {"by": ("for",), **dict.fromkeys(CLAUSE_WORDS, ("proc", "while", "for"))}
QUANTIFIERS = ("forall", "exists")
_TYPES = {
    **dict.fromkeys(FUNCTIONS, "BUILT_IN"),
    **{word: word for word in LIKE_FUNCTIONS},
    **dict.fromkeys(CLAUSE_WORDS, "CLAUSE"),
    **dict.fromkeys(QUANTIFIERS, "QUANTIFIER"),
    "by": "by",
    "claim": "claim",
}
SPECIAL_WORDS = tuple(_TYPES)
CONTEXT_TYPES = frozenset([*_TYPES.values(), "ANY_MEASURE"])  # that is the * of `decreases *`

_ENDS_OF_VALUES = ("NAME", "NUMBER", ")", "]", "ANY_MEASURE")
_AFTER_A_TARGET = ("=", "UPDATE", "[", ",")
_BOUNDARIES = (";", "{", "}")


def mark_context_words(tokens: list[Token]) -> None:
    """Sets the type of each such word afresh, as a repair may have changed its neighbours."""
    places = [index for index, token in enumerate(tokens) if token.text in _TYPES]
    own = {tokens[index].text for index in places if tokens[index - 1].type == "proc"}
    for index in places:
        word = tokens[index].text
        before, after = tokens[index - 1], tokens[index + 1]
        if word in FUNCTIONS or word in LIKE_FUNCTIONS:
            is_special = after.type == "(" and word not in own
        elif word in QUANTIFIERS:
            is_special = after.text.isidentifier() and tokens[index + 2].type == "in"
        elif word == "claim":
            is_call = after.type == "(" and word in own
            is_target = after.type in _AFTER_A_TARGET
            is_special = before.type in _BOUNDARIES and not is_call and not is_target
        else:
            follows_value = before.type in _ENDS_OF_VALUES
            is_special = follows_value and _first_word(tokens, index) in HEAD_WORDS[word]
        tokens[index].type = _TYPES[word] if is_special else "NAME"
        if word == "decreases" and after.text == "*":
            after.type = "ANY_MEASURE" if is_special else "PRODUCT"


def _first_word(tokens: list[Token], index: int) -> str:
    while index and tokens[index - 1].type not in _BOUNDARIES:
        index -= 1
    return tokens[index].type
