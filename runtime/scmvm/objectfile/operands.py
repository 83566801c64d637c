"""Reading cells, numbers, jump targets and ring elements."""

import re
from typing import NamedTuple

from scmvm.errors import did_you_mean
from scmvm.machines.model import Value
from scmvm.machines.scmpds import BASE_NAMES, RET_IC, RET_SP
from scmvm.numerals import digit_bound, parse_integer
from scmvm.objectfile.scanner import NAME, NAME_START, Mistake, Scanner
from scmvm.rings import Ring, RingError, to_element
from scmvm.text import printable

CELL_NAMES = {name: cell for cell, name in BASE_NAMES.items()}
NUMBER_NAMES = {"RetSP": RET_SP, "RetIC": RET_IC}
MAX_NESTING = 100
MAX_PRODUCT_DIGITS = 100_000
MAX_CELL_BRACKETS = 8

_DIGITS = "[0-9][0-9_]*(?<!_)"


class Label(NamedTuple):
    """A use of a label, which may be defined further on."""

    name: str
    offset: int


def read_cell(scanner: Scanner) -> int:
    brackets = 0
    while brackets < MAX_CELL_BRACKETS and scanner.take("("):
        brackets += 1
    cell = _bare_cell(scanner)
    for _ in range(brackets):
        scanner.expect(")")
    return cell


def read_number(scanner: Scanner, depth: int = 0) -> int:
    """A sum of products, as in the library's `4+RetSP` and `-(3+2)`."""
    total = _product(scanner, depth)
    while scanner.sees(("+", "-")) and not scanner.sees("+*"):
        if scanner.take("+"):
            total += _product(scanner, depth)
        elif scanner.take("-"):
            total -= _product(scanner, depth)
    return total


def read_target(scanner: Scanner) -> int | Label:
    if scanner.sees("("):
        # SCM(R) writes goto(3,R).
        if found := scanner.match(r"\(\s*([0-9]+)\s*,\s*R\s*\)"):
            return parse_integer(found[1])
        if found := scanner.match(rf"\(\s*({NAME})\s*\)"):
            return Label(found[1], found.start(1))
    elif scanner.sees_named("number") or scanner.peek(rf"card[ \t]+{NAME_START}"):
        return read_number(scanner)
    elif found := scanner.match(NAME):
        if found[0] not in NUMBER_NAMES or not scanner.sees(("+", "-", "*")):
            return Label(found[0], found.start())
        scanner.move_to(found.start())
    elif not scanner.sees(tuple("+-0123456789")):
        raise scanner.expected("a number or a label")
    return read_number(scanner)


def read_element(scanner: Scanner, ring: Ring) -> Value:
    """An element of the ring. An integer stays a plain int, which fits every ring."""
    if scanner.sees_named("number"):
        return read_number(scanner)
    start, last = scanner.at, scanner.last
    text = re.sub(r"\b([01])\s*\.\s*R\b", r"\1", _element_text(scanner)).strip()
    if not text:
        scanner.move_to(last)
        raise scanner.expected(f"an element of {ring.name}")
    try:
        return to_element(None if re.fullmatch(r"[-+()0-9 ]+", text) else ring, text)
    except RingError as error:
        raise Mistake(start, str(error), scanner.at) from None


def cell_advice(word: str) -> str:
    if found := re.fullmatch(r"(?i)(?:d[l1i]?|r)?[._]?([0-9]{1,30})", word):
        return f"; did you mean 'dl.{found[1]}'?"
    return did_you_mean(word, [*CELL_NAMES, "intpos"])


def _bare_cell(scanner: Scanner) -> int:
    start = scanner.at
    if (named := scanner.take_named("cell")) is not None:
        return int(named)
    found = scanner.match(rf"dl\s*\.|intpos(?!{NAME_START})|([GS]BP)\b")
    if found is None:
        raise scanner.expected("a cell such as dl.3", cell_advice(scanner.word()))
    if found[1]:
        return CELL_NAMES[found[1]]
    if scanner.sees("(") and scanner.match(r"\(\s*R\s*,"):  # SCM(R) writes dl.(R,3).
        cell = read_number(scanner)
        scanner.expect(")")
    else:
        cell = read_factor(scanner, 0)
    if cell < 0:
        raise Mistake(start, "cells are numbered from 0", scanner.at)
    return cell


def _product(scanner: Scanner, depth: int) -> int:
    value = read_factor(scanner, depth)
    while scanner.take("*"):
        start = scanner.at
        factor = read_factor(scanner, depth)
        if digit_bound(value) + digit_bound(factor) > MAX_PRODUCT_DIGITS:
            raise Mistake(
                start, f"this product has over {MAX_PRODUCT_DIGITS:,} digits", scanner.end
            )
        value *= factor
    return value


def read_factor(scanner: Scanner, depth: int = 0) -> int:
    if depth > MAX_NESTING:
        raise Mistake(scanner.at, f"brackets and signs nest more than {MAX_NESTING} deep")
    if found := scanner.match(_DIGITS):
        if scanner.text.startswith(".", found.end()) and scanner.peek(r"\.[0-9]"):
            raise Mistake(found.end(), "numbers are whole: there is no decimal point", scanner.end)
        return parse_integer(found[0])
    if scanner.take("-"):
        return -read_factor(scanner, depth + 1)
    if scanner.take("+"):
        return read_factor(scanner, depth + 1)
    if scanner.take("("):
        value = read_number(scanner, depth + 1)
        scanner.expect(")")
        return value
    if found := scanner.match(r"Ret(?:SP|IC)\b"):
        return NUMBER_NAMES[found[0]]
    if (named := scanner.take_named("number")) is not None:
        return int(named)
    if scanner.match(r"card\b"):
        if (program := scanner.take_named("program")) is None:
            raise scanner.expected("a program that .let has named")
        return len(program.code)
    raise scanner.expected("a number", _number_advice(scanner))


def _number_advice(scanner: Scanner) -> str:
    word = scanner.word()
    is_cell = re.match(r"dl\b|intpos|[GS]BP", word)
    if is_cell or not scanner.peek(NAME) or (scanner.names and word in scanner.names):
        return ""
    name = printable(word[:40])
    let = f"; give it a value with '.let {name} = 30' or --let {name}=30"
    return did_you_mean(word, NUMBER_NAMES) or let


def _element_text(scanner: Scanner) -> str:
    """The text up to the end of the instruction, which only the ring can make sense of."""
    pieces = [""]
    depth = 0
    while not scanner.at_end():
        is_unfinished = depth != 0 or not pieces[-1] or pieces[-1][-1] in "+-*/^"
        goes_on = is_unfinished or scanner.sees(("+", "-", "*", "/"))
        if scanner.on_new_line() and not goes_on:
            break
        if depth == 0 and scanner.sees((")", "]", ",")):
            break
        gap = " " if scanner.last < scanner.at else ""
        found = scanner.match(r"[()\[\],]|(?:(?!::|%>|\+\*)[^()\[\],;'‘’ \t\n])+")
        if found is None:
            break
        if found[0] in ("(", "["):
            depth += 1
        elif found[0] in (")", "]"):
            depth -= 1
        pieces.append(gap + found[0])
    return "".join(pieces)
