"""The `.print` directive, written and read.

.print 17 "sum" dl.4 (SBP,2) 7 array(dl.5,dl.6)

At position 17 it shows a text, two cells, a number, and an array given by its first cell's number
and its length.
"""

from scmvm.contents import Array, Cell, Item, Print
from scmvm.machines.model import Machine
from scmvm.machines.scmpds import SBP, SCMPDS
from scmvm.numerals import format_integer
from scmvm.objectfile.operands import Label, read_cell, read_factor, read_number
from scmvm.objectfile.scanner import NAME, Mistake, Scanner
from scmvm.objectfile.strings import format_string, read_string

EXAMPLE = '.print 17 "sum" dl.4'


def format_item(item: Item) -> str:
    if isinstance(item, str):
        return format_string(item)
    if isinstance(item, Array):
        return f"array({','.join(map(format_item, item))})"
    if isinstance(item, int):
        return format_integer(item)
    offset = format_integer(item.offset)
    if item.base is None:
        return f"dl.{offset}"
    base = "SBP" if item.base == SBP else f"dl.{format_integer(item.base)}"
    return f"({base},{offset})"


def read_probe(scanner: Scanner, machine: Machine) -> tuple[int | Label, Print]:
    position: int | Label
    if found := scanner.match(NAME):
        position = Label(found[0], found.start())
    elif scanner.peek("[0-9]"):
        position = read_factor(scanner)
    else:
        raise scanner.expected("a position or a label")
    items = []
    while not scanner.at_end():
        scanner.take(",")
        items.append(_item(scanner, machine))
    return position, tuple(items)


def _item(scanner: Scanner, machine: Machine) -> Item:
    start = scanner.at
    if scanner.sees('"'):
        text = read_string(scanner)
        if "\n" in text or "\r" in text:
            raise Mistake(start, "a .print shows one line; for another line, write another")
        return text
    if not scanner.match(r"array\s*\("):
        return _number(scanner, machine)
    if machine != SCMPDS:
        raise Mistake(start, f"{machine.name} has no arrays")
    first_cell = _number(scanner, machine)
    scanner.expect(",")
    array = Array(first_cell, _number(scanner, machine))
    scanner.expect(")")
    return array


def _number(scanner: Scanner, machine: Machine) -> Cell | int:
    if scanner.peek(r"[-+0-9]") or scanner.sees_named("number"):
        return read_factor(scanner)
    if machine != SCMPDS or not scanner.take("("):
        return Cell(None, read_cell(scanner))
    base = read_cell(scanner)
    scanner.expect(",")
    cell = Cell(base, read_number(scanner))
    scanner.expect(")")
    return cell
