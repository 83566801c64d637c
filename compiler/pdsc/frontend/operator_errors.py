"""Syntax errors at an operator. Advice to write another is given only where that means the same."""

from pdsc.frontend.lexer import BRACKETS, END
from pdsc.frontend.situation import BOUNDARIES, LONGEST_NAME_SHOWN, Repair, Situation

OPERATOR_WORDS = {"div": "/", "mod": "%", "AND": "and", "OR": "or", "is": "=="}
BITWISE = {
    "&": ("and", "x % 2 is the lowest bit of x, and x % 8 its lowest three"),
    "|": ("or", "take bits apart with / 2 and % 2"),
}
CONDITIONAL = ("if", "else", "while", "assert")
TIGHTER_THAN_NOT = ("COMPARE", "+", "-", "PRODUCT")


def explain_operator(here: Situation) -> Repair | None:
    token, index = here.token, here.index
    if here.first.type != "for" and (repair := _increment(here)):
        return repair
    after_value = "PRODUCT" in here.expected
    if token.text in ("!", "¬", "~", "&", "|"):
        return _sign_of_logic(here, after_value)
    if token.type == "=" and after_value and here.first.type != "for":
        if here.first.type in (*CONDITIONAL, "return"):
            return here.replace(index, "write '==' to compare; '=' assigns", "==")
        if here.first.type == "var":
            return here.drop("write the names first, then the values: 'var a, b = 1, 2;'")
        return here.drop("an assignment is not a value; write '==' to compare, or 'a, b = 0, 0;'")
    if token.text == "==" and "=" in here.expected:
        return here.replace(index, "write '=' to assign; '==' compares", "=")
    if token.type == "not" and "NUMBER" in here.expected:
        return here.drop("'not' binds loosely, so here it needs brackets: (not x)")
    if token.text == "is" and after_value and here.type(index + 1) == "not":
        return here.replace(index, "write '!=' instead of 'is not'", "!=", 2)
    if token.text in OPERATOR_WORDS and after_value and not here.starts_line:
        symbol = OPERATOR_WORDS[token.text]
        return here.replace(index, f"write '{symbol}' instead of '{token.text}'", symbol)
    if after_value and (token.text == "?" or (token.type == "if" and _else_follows(here))):
        return here.drop("there is no conditional expression; use an 'if' statement")
    if token.text == "." and here.previous.type == "NAME":
        return here.drop("values have no fields or methods; an array's length is len(a)")
    if token.text == "." and "NUMBER" in (here.previous.type, here.type(index + 1)):
        return here.drop("numbers are whole, with no decimal point; a range is written 0..n")
    if token.type == "+" and "NUMBER" in here.expected:
        return here.replace(index, "there is no unary '+'; remove it", "")
    return None


def _increment(here: Situation) -> Repair | None:
    """`++` or `--`, before or after a name."""
    for first in (here.index - 2, here.index - 1, here.index):
        sign = here.text(first)
        is_doubled = sign in ("+", "-") and here.text(first + 1) == sign
        if is_doubled and here.tokens[first].end == here.tokens[first + 1].at:
            name = "x"
            beside = [index for index in (first - 1, first + 2) if here.type(index) == "NAME"]
            if beside and here.type(beside[0] + 1) != "[":
                name = here.text(beside[0])[:LONGEST_NAME_SHOWN]
            advice = f"write '{name} {sign}= 1;' as a statement of its own"
            return here.drop(f"there is no '{sign * 2}'; {advice}", here.tokens[first].at)
    return None


def _sign_of_logic(here: Situation, after_value: bool) -> Repair | None:
    """`&`, `|` and `!` look like `and`, `or` and `not`, but give other values or bind otherwise."""
    sign, index = here.token.text, here.index
    if sign in BITWISE and after_value:
        word, on_bits = BITWISE[sign]
        if _is_comparison(here, -1) and _is_comparison(here, 1):
            return here.replace(index, f"write '{word}' instead of '{sign}'", word)
        return here.drop(f"there is no bitwise '{sign}'; {on_bits}")
    if sign == "!" and after_value:
        return here.replace(index, "there is no factorial; multiply in a loop", "")
    if sign in BITWISE or "NUMBER" not in here.expected:
        return None
    if sign == "~":
        return here.replace(index, "there is no '~'; x with its bits flipped is (-x - 1)", "-")
    if "not" in here.expected and here.type(_past_operand(here, index + 1)) not in TIGHTER_THAN_NOT:
        return here.replace(index, f"write 'not' instead of '{sign}'", "not")
    message = f"there is no '{sign}'; 'not' binds more loosely, so write (not x) in its brackets"
    return here.replace(index, message, "-")


def _is_comparison(here: Situation, direction: int) -> bool:
    """Whether all that stands on this side of the sign is one comparison, which gives 0 or 1."""
    outside: list[str] = []  # the types of the tokens that no bracket holds
    inside: list[str] = []  # and of those that one pair holds
    index, depth = here.index + direction, 0
    while here.type(index) not in (*BOUNDARIES, END):
        kind = here.type(index)
        ends = kind in (",", "=", "return", *CONDITIONAL) or here.text(index) == here.token.text
        depth += direction * BRACKETS.get(kind, 0)
        if depth < 0 or (ends and depth == 0):
            break
        if kind not in BRACKETS and depth == 0:
            outside.append(kind)
        elif kind not in BRACKETS and depth == 1:
            inside.append(kind)
        index += direction
    outermost = outside or inside
    return "COMPARE" in outermost and not {"and", "or", "not", "OTHER"}.intersection(outermost)


def _past_operand(here: Situation, index: int) -> int:
    while here.text(index) in ("-", "!", "¬"):
        index += 1
    if here.type(index) != "(":
        index += 1
    depth = 0
    while (depth or here.type(index) in ("(", "[")) and here.type(index) not in (*BOUNDARIES, END):
        depth += BRACKETS.get(here.type(index), 0)
        index += 1
    return index


def _else_follows(here: Situation) -> bool:
    index = here.index
    while here.type(index) not in (*BOUNDARIES, "else", END):
        index += 1
    return here.type(index) == "else"
