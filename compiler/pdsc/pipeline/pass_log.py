"""What each pass did to the IR, for `--emit passes`."""

from difflib import unified_diff
from typing import NamedTuple

from pdsc.frontend import tree
from pdsc.ir.model import Module
from pdsc.ir.printer import Printer, format_module
from pdsc.pipeline import Options, compile_tree
from scmvm.program import Program


class Change(NamedTuple):
    name: str
    lines: list[str]  # a unified diff; the first change, `lower`, adds the whole IR


def pass_log(source: tree.Module, options: Options) -> tuple[list[Change], Program]:
    log: list[Change] = []
    printers: dict[str, Printer] = {}
    before: list[str] = []

    def note(name: str, module: Module | None, changes: int) -> None:
        if name == "lower":  # a compile may start again, with more room
            for each in log, printers, before:
                each.clear()
        if module and changes:
            after = format_module(module, printers).splitlines()
            if after != before:
                _old_name, _new_name, *hunks = unified_diff(before, after, lineterm="")
                log.append(Change(name, hunks))
                before[:] = after

    return log, compile_tree(source, options, note)


def format_log(log: list[Change]) -> str:
    return "\n".join("\n".join([f"== {name}", *lines, ""]) for name, lines in log)
