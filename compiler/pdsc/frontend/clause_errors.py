"""Syntax errors in and around contracts."""

from pdsc.frontend.context_words import CLAUSE_WORDS, QUANTIFIERS
from pdsc.frontend.lexer import Token
from pdsc.frontend.situation import LONGEST_NAME_SHOWN, Repair, Situation
from scmvm.errors import closest
from scmvm.text import quote

CLAUSE_SYNONYMS = {
    **dict.fromkeys(("pre", "precondition"), "requires"),
    **dict.fromkeys(("post", "postcondition"), "ensures"),
    **dict.fromkeys(("variant", "measure"), "decreases"),
    "inv": "invariant",
}
DAFNY_WORDS = {
    "ghost": "there is no 'ghost': use old(...) for an earlier value, or 'claim' for a fact; "
    "a procedure that only clauses call adds no instruction",
    "assume": "there is no 'assume': write 'requires' for what the caller owes, "
    "or 'claim' to have it proved",
    "lemma": "a lemma is a 'proc' with a contract and no result; use it with 'claim name(...);'",
    "predicate": "a condition is named by a 'proc' that returns it",
}


def explain_clause(here: Situation) -> Repair | None:
    token, first = here.token, here.first
    words = [here.type(index) for index in range(here.start, here.index)]
    if first.text in CLAUSE_WORDS and (here.index == here.start + 1 or not here.open_blocks):
        owner = "loop" if first.text == "invariant" or here.open_blocks > 1 else "procedure"
        return here.drop(f"a clause stands between the {owner}'s head and its '{{'", first.at)
    is_in_clause = "CLAUSE" in words or "claim" in words
    if is_in_clause and (repair := _as_in_dafny(here)):
        return repair
    is_at_its_start = here.index == here.start + (1 if here.open_blocks else 0)
    if first.text in DAFNY_WORDS and is_at_its_start and token.type != "=":
        if not here.open_blocks:
            rest = "proc" if here.text(here.index + 2) == "(" else ""
            return here.replace(here.index, DAFNY_WORDS[first.text], rest)
        return here.drop(DAFNY_WORDS[first.text], first.at)
    if token.type == ";" and "CLAUSE" in words and "CLAUSE" in here.expected:
        return here.replace(here.index, "a clause ends with no ';'", "")
    is_quantifier = here.previous.text in QUANTIFIERS or ":" in here.expected
    if is_in_clause and (is_quantifier or "QUANTIFIER" in words[-4:]):
        return here.drop("a quantifier is written 'forall k in 0..n: a[k] > 0', with one name")
    if "CLAUSE" in here.expected and token.type == "NAME":
        word = CLAUSE_SYNONYMS.get(token.text) or closest(token.text, CLAUSE_WORDS)
        if token.text in ("modifies", "reads"):
            message = f"there is no '{token.text}': what a call may change is inferred; remove it"
            return here.drop(message)
        if word and here.type(here.index + 1) not in ("=", "UPDATE", ";"):
            repair = here.replace(
                here.index, f"unknown word {quote(token.text)}; write '{word}'", ""
            )
            return repair._replace(replacement=[Token("NAME", word, token.at, word)])
    if token.text in CLAUSE_WORDS and first.type in ("if", "else"):
        return here.drop("only procedures and loops have clauses; state a fact with 'claim'")
    if token.type == "=" and is_in_clause and "COMPARE" in here.expected:
        return here.replace(here.index, "write '==' to compare; '=' assigns", "==")
    if is_in_clause and here.previous.text + token.text == "->":
        return here.replace(here.index - 1, "write '==>' for \"implies\"", "==>", 2)
    return None


def _as_in_dafny(here: Situation) -> Repair | None:
    """Forms of a clause that Dafny has."""
    if here.token.type == "if" and "NUMBER" in here.expected:
        return here.drop(
            "there is no 'if' in a clause; write (c ==> a) and (not c ==> b), "
            "or call a procedure that has the 'if'"
        )
    if here.token.type == "[" and here.type(here.index - 4) == "old":
        name = here.text(here.index - 2)[:LONGEST_NAME_SHOWN]
        return here.drop(f"write old({name}[i]), with the index inside the brackets of 'old'")
    if here.token.text == ".." and (here.previous.type == "[" or "]" in here.expected):
        return here.drop("an array has no slices; write multiset(a), or multiset(a, low, high)")
    return None
