"""Syntax errors in and around contracts."""

from pdsc.frontend.context_words import CLAUSE_WORDS, QUANTIFIERS
from pdsc.frontend.lexer import Token
from pdsc.frontend.situation import Repair, Situation
from scmvm.errors import closest
from scmvm.text import quote

CLAUSE_SYNONYMS = {
    **dict.fromkeys(("pre", "precondition"), "requires"),
    **dict.fromkeys(("post", "postcondition"), "ensures"),
    **dict.fromkeys(("variant", "measure"), "decreases"),
    "inv": "invariant",
}


def explain_clause(here: Situation) -> Repair | None:
    token, first = here.token, here.first
    words = [here.type(index) for index in range(here.start, here.index)]
    if first.text in CLAUSE_WORDS and (here.index == here.start + 1 or not here.open_blocks):
        owner = "loop" if first.text == "invariant" or here.open_blocks > 1 else "procedure"
        return here.drop(f"a clause stands between the {owner}'s head and its '{{'", first.at)
    if token.type == ";" and "CLAUSE" in words and "CLAUSE" in here.expected:
        return here.replace(here.index, "a clause ends with no ';'", "")
    is_quantifier = here.previous.text in QUANTIFIERS or ":" in here.expected
    if "CLAUSE" in words and (is_quantifier or "QUANTIFIER" in words[-4:]):
        return here.drop("a quantifier is written 'forall k in 0..n: a[k] > 0', with one name")
    if "CLAUSE" in here.expected and token.type == "NAME":
        word = CLAUSE_SYNONYMS.get(token.text) or closest(token.text, CLAUSE_WORDS)
        if token.text in ("modifies", "reads"):
            return here.drop(f"there is no '{token.text}': what a call may change is inferred")
        if word and here.type(here.index + 1) not in ("=", "UPDATE", ";"):
            repair = here.replace(
                here.index, f"unknown word {quote(token.text)}; write '{word}'", ""
            )
            return repair._replace(replacement=[Token("NAME", word, token.at, word)])
    if token.text in CLAUSE_WORDS and first.type in ("if", "else"):
        return here.drop("only procedures and loops have clauses; state a fact with 'assert'")
    if token.type == "=" and "CLAUSE" in words and "COMPARE" in here.expected:
        return here.replace(here.index, "write '==' to compare; '=' assigns", "==")
    if "CLAUSE" in words and here.previous.text + token.text == "->":
        return here.replace(here.index - 1, "write '==>' for \"implies\"", "==>", 2)
    return None
