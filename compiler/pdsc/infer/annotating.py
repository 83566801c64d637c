"""Adds clauses to a program: to its tree for the prover, and to its text for the user."""

from collections.abc import Sequence
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.frontend.checker import check
from pdsc.frontend.diagnostics import Report
from pdsc.frontend.lexer import tokenize
from pdsc.frontend.parser import parse
from pdsc.frontend.walking import walk

_INDENT = "  "


class Found(NamedTuple):
    at: tree.Position  # of the loop or the procedure
    kind: str
    text: str

    def __str__(self) -> str:
        return f"{self.kind} {self.text}"


class Insertion(NamedTuple):
    line: int
    column: int
    length: int  # of the spaces that it replaces
    text: str


def with_clauses(module: tree.Module, found: Sequence[Found]) -> tree.Module:
    """A new tree, in which every line keeps its number. Raises CompileError for a wrong clause."""
    report = Report(module.source_name, module.source_lines)
    fresh = parse(tokenize("\n".join(module.source_lines), report), report)
    own_names = "".join(f"proc {each.name}() {{ }}" for each in fresh.procedures)
    owners = (tree.Procedure, tree.While, tree.For)
    for node in list(walk(fresh.procedures)):
        if isinstance(node, owners):
            node.clauses += [_parsed(each, own_names) for each in found if each.at == node.at]
    check(fresh, report, needs_main=False)
    fresh.warnings = module.warnings
    return fresh


def _parsed(found: Found, own_names: str) -> tree.Clause:
    """The program's own procedures hide built-in ones, so the parser must see their names."""
    text = f"proc _() {found} {{ }} {own_names}"
    report = Report("", [text])
    (clause,) = parse(tokenize(text, report), report).procedures[0].clauses
    for node in walk(clause, with_clauses=True):
        node.at = found.at
    return clause


def annotated(module: tree.Module, found: Sequence[Found]) -> str:
    """The source, with each clause on a line of its own. Comments and layout stay."""
    lines = list(module.source_lines)
    for line, column, length, text in reversed(insertions(module, found)):
        old = lines[line - 1]
        lines[line - 1] = old[: column - 1] + text + old[column - 1 + length :]
    return "\n".join(lines)


def insertions(module: tree.Module, found: Sequence[Found]) -> list[Insertion]:
    """One before the `{` of each loop or procedure that gains clauses, in the text's order."""
    lines = list(module.source_lines)
    tokens = tokenize("\n".join(lines), Report(module.source_name, lines))
    place = {token.at: index for index, token in enumerate(tokens)}
    made = []
    for at in sorted({each.at for each in found}):
        brace = next(token for token in tokens[place[at] :] if token.type == "{")
        clauses = [str(each) for each in found if each.at == at]
        made.append(_insertion(lines, at, brace.at, clauses))
    return made


def _insertion(
    lines: list[str], head: tree.Position, brace: tree.Position, clauses: list[str]
) -> Insertion:
    first_line = lines[head.line - 1]
    indent = first_line[: len(first_line) - len(first_line.lstrip())]
    step = "\t" if "\t" in indent else _INDENT
    text = "".join(f"{indent}{step}{clause}\n" for clause in clauses)
    before = lines[brace.line - 1][: brace.column - 1]
    kept = before.rstrip()
    if not kept:  # the brace opens its line already
        return Insertion(brace.line, 1, 0, text)
    return Insertion(brace.line, len(kept) + 1, len(before) - len(kept), f"\n{text}{indent}")
