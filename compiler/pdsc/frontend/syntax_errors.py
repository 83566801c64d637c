"""Says what a syntax error's author probably meant, and how to write it.

`def`, `elif` and their like are ordinary names, so they are suspected only once parsing fails.
"""

from pdsc.frontend.clause_errors import explain_clause
from pdsc.frontend.lexer import END, KEYWORDS, Token, unexpected_character
from pdsc.frontend.operator_errors import explain_operator
from pdsc.frontend.situation import Repair, Situation
from scmvm.errors import closest
from scmvm.text import quote

PROCEDURE_WORDS = ("def", "fn", "fun", "func", "function", "procedure", "sub", "void", "int")
VARIABLE_WORDS = ("let", "int", "long", "auto", "local", "integer", "val")
ELSE_IF_WORDS = ("elif", "elsif", "elseif")
STATEMENT_WORDS = ("var", "if", "else", "while", "for", "break", "continue", "return", "assert")
FOR_FORM = (
    "a 'for' loop is written 'for i in 0..n { ... }', which stops before n; "
    "0..=n includes n, and n..0 by -1 counts down"
)
REFERENCE_MARKS = ("&", "*", "ref", "var", "out", "inout", "mut")
BY_VALUE = "a number is always passed by value; to change the caller's, return it: n = f(n);"
ONE_DIMENSION = "arrays have one dimension; keep a table's rows end to end, as {}"
FOREIGN_STATEMENTS = {
    **dict.fromkeys(("do", "repeat", "loop"), "write 'while true { ... }' and leave with 'break'"),
    **dict.fromkeys(("switch", "match", "case"), "write a chain of 'if' and 'else if'"),
    **dict.fromkeys(("write", "echo", "puts"), 'a line is written by print(x, "text");'),
    **dict.fromkeys(("import", "include", "use"), "a program is one file"),
    "global": "every procedure sees every global",
    "goto": "use 'while', 'break' and 'continue'",
    "pass": "a block may be empty",
}


def diagnose(here: Situation) -> Repair:
    for explain in (
        explain_clause,
        _foreign_word,
        _braces,
        _reference,
        _output,
        explain_operator,
        _header,
        _array,
        _declaration,
        _missing_end,
    ):
        if repair := explain(here):
            return repair
    if here.token.type == "OTHER":
        return here.drop(unexpected_character(here.token))
    found = "the end of the file" if here.token.type == END else quote(here.token.text)
    return here.drop(f"expected {_describe(here.expected)}, found {found}")


def _foreign_word(here: Situation) -> Repair | None:
    word, start = here.first.text, here.start
    if here.first.type != "NAME":
        return None
    is_top = not here.open_blocks
    follows_block = here.text(start - 1) == "}" and not is_top
    names_something = here.type(start + 1) == "NAME"
    if word in PROCEDURE_WORDS and names_something and here.text(start + 2) == "(":
        return here.replace(start, f"a procedure starts with 'proc', not '{word}'", "proc")
    if word in VARIABLE_WORDS and names_something:
        return here.replace(start, f"a variable is declared with 'var', not '{word}'", "var")
    if word in ELSE_IF_WORDS and follows_block:
        return here.replace(start, f"write 'else if' instead of '{word}'", "else if")
    if here.text(start + 1) in ("=", ",") or here.type(start + 1) == "UPDATE":
        return None
    if here.text(start + 1) + here.text(start + 2) in ("++", "--"):
        return None
    if word == "print" and here.index == start + 1:
        return here.drop('print needs its brackets: print(x, "text");', here.first.at)
    if word in FOREIGN_STATEMENTS and here.index <= start + 1:
        return here.drop(f"there is no '{word}'; {FOREIGN_STATEMENTS[word]}", here.first.at)
    is_header = here.token.type == "{"
    if is_header or is_top or (here.index == start + 1 and here.token.type != "OTHER"):
        keyword = closest(word, ("proc", "var", "const") if is_top else STATEMENT_WORDS)
        if keyword and (len(word) > 2 or names_something or is_header):
            message = f"unknown word {quote(word)}; did you mean '{keyword}'?"
            return here.replace(start, message, keyword)
    return None


def _braces(here: Situation) -> Repair | None:
    kind = here.token.type
    if "}" in here.expected:  # between statements
        if kind == "else" and (here.previous.type == "}" or here.open_blocks == 1):
            return here.drop("this 'else' follows no 'if'")
        if kind in ("proc", "else", END):
            opening, index = here.unclosed_block()
            message = f"missing '}}' to close the '{{' on line {opening.at.line}"
            return here.insert(index, message, "}")
        if kind == "const":
            message = "constants are declared outside procedures; move it there, or write 'var'"
            return here.replace(here.index, message, "var")
        if kind == "{":
            message = "a block cannot stand alone; for an inner scope write 'if true { ... }'"
            return here.replace(here.index, message, "if true {")
    if kind == ";" and here.index == here.start:
        return here.replace(here.index, "remove this ';', which ends no statement", "")
    if "proc" in here.expected:  # between top-level items
        if kind == "}":
            return here.drop("this '}' closes nothing; remove it, or add the missing '{'")
        if kind == "NAME" or kind in STATEMENT_WORDS:
            return here.drop(
                "statements belong inside a procedure; "
                "only 'const', 'var' and 'proc' may stand here"
            )
    return None


def _reference(here: Situation) -> Repair | None:
    """`&x` or `ref x`, as a parameter or an argument."""
    for index in here.index, here.index - 1:
        is_marked = here.text(index) in REFERENCE_MARKS and here.type(index + 1) == "NAME"
        if is_marked and (here.type(index - 1) in ("(", ",") or here.first.type == "proc"):
            if here.type(index + 2) == "[" and here.type(index + 3) == "]":
                message = f"an array is always passed by reference; remove '{here.text(index)}'"
                return here.replace(index, message, "")
            return here.replace(index, f"there is no '{here.text(index)}' here: {BY_VALUE}", "")
    return None


def _output(here: Situation) -> Repair | None:
    token, is_print = here.token, here.first.type == "print"
    if token.type == "print" and "NUMBER" in here.expected:
        return here.drop("print gives no value; write it as a statement of its own")
    if token.type == "BUILT_IN" and here.index == here.start:
        return here.drop(f"{token.text} changes nothing; use its value: x = {token.text}(...);")
    if is_print and token.text in ("'", "“", "‘", "`"):
        return here.drop('a string stands in straight double quotes, as in "text"')
    if is_print and "STRING" in (token.type, here.previous.type) and "}" not in here.expected:
        if token.type in (";", "}", END):
            return None
        return here.drop('a string is an item of its own, between commas: print("x is", x);')
    if token.type == "STRING" and "NUMBER" in here.expected:
        why = "values are integers and arrays of them"
        if here.first.text == "print":
            why = "this program's own procedure 'print' takes its place"
        return here.replace(here.index, f"only the built-in print takes strings; {why}", "true")
    return None


def _header(here: Situation) -> Repair | None:
    token = here.token
    if "by" in here.expected and token.text.lower() == "step":
        message = f"write 'by' instead of '{token.text}'; '..' stops before its end, unlike '..='"
        name = Token("NAME", "by", token.at, "by")
        return here.replace(here.index, message, "")._replace(replacement=[name])
    if here.first.type == "for" and not here.expected & {"NUMBER", ")", "]", "{"}:
        return here.drop(FOR_FORM)
    if here.first.type == "proc":
        if here.previous.text in VARIABLE_WORDS and token.type == "NAME":
            return here.replace(here.index - 1, "parameters have no types; write just the name", "")
        if token.text in (":", "-") and here.text(here.index + 1) in (">", "int"):
            return here.drop("parameters and results have no types; write 'proc f(n, a[]) {'")
        if "(" in here.expected:
            return here.drop("a procedure needs its brackets, even if empty: 'proc f() { ... }'")
    if "{" not in here.expected:
        return None
    if token.text in ("then", "do") and here.text(here.index + 1) == "{":
        return here.replace(here.index, f"there is no '{token.text}'; remove it", "")
    if token.text in (":", "then", "do", "begin"):
        return _stop(here, f"a block is written in braces, '{{ ... }}', with no '{token.text}'")
    if token.type in ("NAME", ";", END, *STATEMENT_WORDS):
        repair = _stop(here, "missing '{'; a block needs its braces, even around one statement")
        return repair._replace(at=here.previous.end)
    return None


def _stop(here: Situation, message: str) -> Repair:
    """Without its braces the rest of the procedure cannot be followed, so skip all of it."""
    stop = here.index
    while here.type(stop) not in ("proc", END):
        stop += 1
    return Repair(here.token.at, message, here.procedure_start, stop, [], False)


def _array(here: Situation) -> Repair | None:
    kind, previous, declares = here.token.type, here.previous.type, here.first.type == "var"
    in_index = kind == "," and "]" in here.expected
    is_second_index = kind == "[" and previous == "]"
    is_list_of_lists = kind == "[" and previous == "[" and here.text(here.index - 2) == "="
    if in_index or is_second_index or is_list_of_lists:
        is_length = declares and all(here.type(at) != "=" for at in range(here.start, here.index))
        form = "'var a[rows * width];'" if is_length else "a[i * width + j]"
        return here.drop(ONE_DIMENSION.format(form))
    has_values = declares and previous == "]" and kind == "="
    if has_values or (kind in ("[", "{") and previous == "=" and declares):
        return here.drop("an array with values is written 'var a[] = [1, 2, 3];', with no length")
    if kind == "[" and "NUMBER" in here.expected:
        return here.drop("a list of values only declares an array: 'var a[] = [1, 2, 3];'")
    if declares and here.text(here.index - 2) == "[" and previous == "]" and "=" in here.expected:
        return here.drop("an array needs its length or its values: 'var a[10];', 'var a[] = [1];'")
    if declares and here.expected == {"["}:
        return here.drop("an array's values are listed in brackets: 'var a[] = [1, 2, 3];'")
    if kind == "]" and previous == "[":
        return here.drop("missing index; to pass the whole array, write just its name")
    return None


def _declaration(here: Situation) -> Repair | None:
    token = here.token
    is_word = token.text in (*KEYWORDS, "true", "false")
    if is_word and here.expected <= {"NAME", ")"} and "NAME" in here.expected:
        return here.drop(f"'{token.text}' is a keyword; choose another name")
    if here.first.type == "var" and token.type in (",", "[") and ";" in here.expected:
        return here.drop("declare each array in a 'var' of its own")
    if here.first.type == "var" and token.text == ":":
        return here.drop("variables have no types; write 'var x = 0;' or 'var a[10];'")
    return None


def _missing_end(here: Situation) -> Repair | None:
    kind = here.token.type
    if here.starts_line or kind in (";", "{", "}", END, *STATEMENT_WORDS):
        if ";" in here.expected and kind != "{":
            end = here.previous.end
            rest = here.lines[end.line - 1][end.column - 1 :].split()
            hint = "; '//' starts a comment, and '/' divides" if _is_divisor(rest) else ""
            return here.insert(here.index, f"missing ';'{hint}", ";")
        for closer in ")]":
            if closer in here.expected and "NAME" not in here.expected:
                return here.insert(here.index, f"missing '{closer}'", closer)
    if kind in ("NAME", "(") and here.previous.type == "NUMBER" and "PRODUCT" in here.expected:
        return here.drop("missing an operator or ',' before this; a product is written 2 * x")
    return None


def _is_divisor(comment: list[str]) -> bool:
    return bool(comment) and comment[0].startswith("//") and comment[-1].endswith(";")


def _describe(expected: frozenset[str]) -> str:
    if "proc" in expected:
        return "'proc', 'var' or 'const'"
    if "while" in expected:
        return "a statement"
    if "NUMBER" in expected:
        return "an expression"
    if "UPDATE" in expected:
        return "an assignment or a call"
    words = {"NAME": "a name", "PRODUCT": "an operator", "RANGE": "'..'"}
    unnamed = {"+", "-", "COMPARE", "and", "or", "IMPLIES", "CLAUSE"}  # "an operator" covers them
    if "PRODUCT" in expected:
        unnamed |= {"[", "("}
    *others, last = sorted(words.get(kind, f"'{kind}'") for kind in expected - unnamed)
    return f"{', '.join(others)} or {last}" if others else last
