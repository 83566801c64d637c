"""The control-flow graph of machine code, in Graphviz's DOT."""

from scmvm.contents import Contents
from scmvm.machines.effects import Branch, Jump, Return
from scmvm.machines.scmpds import SAVE, halts
from scmvm.numerals import abbreviate_integer
from scmvm.objectfile.writer import format_code
from scmvm.text import printable

_LINE_WIDTH = 80


def format_graph(program: Contents) -> str:
    code = program.code
    edges = [_edges(program, position) for position in range(len(code))]
    leaders = {0, *program.labels.values()}
    for position, outgoing in enumerate(edges):
        if outgoing != [(position + 1, "")]:
            leaders.update(target for target, _ in outgoing)
            leaders.add(position + 1)
    starts = sorted(position for position in leaders if position < len(code))
    texts = [f"{position}  {text}" for position, text in enumerate(format_code(program))]
    names = {position: name for name, position in program.labels.items()}
    lines = ["digraph code {", '  node [shape=box, fontname="monospace"];']
    for start, end in zip(starts, [*starts[1:], len(code)], strict=False):
        rows = [f"{names[start]}:"] if start in names else []
        rows += texts[start:end]
        if end - 1 in program.traps:
            rows.append(f"trap: {program.traps[end - 1].kind}")
        # Graphviz limits the length of a string, but joins strings with +.
        lines.append(f"  p{start} [label={' + '.join(map(_row, rows))}];")
        for target, style in edges[end - 1]:
            node = (
                f"p{target}" if target < len(code) else f'"outside: {abbreviate_integer(target)}"'
            )
            lines.append(f"  p{start} -> {node}{style};")
    return "\n".join([*lines, "}\n"])


def _edges(program: Contents, position: int) -> list[tuple[int, str]]:
    """Where the instruction may lead, each with the attributes of its arrow."""
    instruction = program.code[position]
    if halts(instruction, program.edition):
        return []
    match instruction.effect_at(position):
        case Return():
            return []
        case Branch(_, _, target):
            return [(target, ' [label="yes"]'), (position + 1, ' [label="no"]')]
        case Jump(target) if position > 0 and program.code[position - 1].operation == SAVE:
            return [(target, ' [label="call"]'), (position + 1, ' [label="return", style=dashed]')]
        case Jump(target):
            return [(target, " [style=solid]")]
    return [(position + 1, "")]


def _row(text: str) -> str:
    text = printable(text if len(text) <= _LINE_WIDTH else text[:_LINE_WIDTH] + "...")
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '\\l"'
