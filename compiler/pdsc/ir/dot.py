"""The control-flow graphs as Graphviz DOT, for `--emit cfg`."""

from pdsc.ir.model import Branch, Module
from pdsc.ir.printer import Printer

_WIDEST = 100  # Graphviz refuses very long strings, and nobody could read them


def _escaped(text: str) -> str:
    if len(text) > _WIDEST:
        text = text[: _WIDEST - 3] + "..."
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")


def format_dot(module: Module) -> str:
    lines = ["digraph program {", '  node [shape=box, fontname="monospace", fontsize=10];']
    lines.append('  edge [fontname="monospace", fontsize=10];')
    for number, procedure in enumerate(module.procedures.values()):
        printer = Printer(procedure)
        node = {block: f"p{number}b{index}" for block, index in printer.flow.index.items()}
        lines += [f"  subgraph cluster{number} {{", f'    label="{_escaped(procedure.name)}";']
        for block in printer.flow.order:
            rows = [printer.heading(block), *(f"  {printer.instruction(i)}" for i in block.code)]
            label = "\n      + ".join(f'"{_escaped(row)}\\l"' for row in rows)
            lines.append(f"    {node[block]} [label={label}];")
            end = block.end
            arms = printer.arms(end) if isinstance(end, Branch) else {}
            for successor in block.successors():
                style = f' [label=" {arms[successor]}"]' if arms else ""
                lines.append(f"    {node[block]} -> {node[successor]}{style};")
        lines.append("  }")
    return "\n".join([*lines, "}", ""])
