"""The debugger's commands by name: their short forms and their help."""

from collections.abc import Iterator
from typing import NamedTuple

from scmvm.errors import did_you_mean
from scmvm.inspect.debugger.values import CommandError
from scmvm.text import quote


class Command(NamedTuple):
    name: str
    short_forms: tuple[str, ...]
    operand: str
    summary: str
    repeats: bool = True  # on an empty line


COMMANDS = (
    Command("step", ("s",), "[N]", "run to the next line, going into calls"),
    Command("next", ("n",), "[N]", "run to the next line, going over calls"),
    Command("stepi", ("si",), "[N]", "run one instruction, and show what it wrote"),
    Command("nexti", ("ni",), "[N]", "the same, going over calls"),
    Command("finish", ("fin",), "", "run until the selected call returns"),
    Command("continue", ("c",), "[N]", "run to a breakpoint, a watchpoint or the end"),
    Command("back", ("rs", "reverse-step"), "[N]", "undo a step"),
    Command("reverse-next", ("rn",), "[N]", "undo a next"),
    Command("backi", ("bi", "rsi", "reverse-stepi"), "[N]", "undo one instruction"),
    Command(
        "reverse-continue", ("rc",), "[N]", "go back to a breakpoint, a watchpoint or the start"
    ),
    Command("run", ("r",), "", "start again, and continue", repeats=False),
    Command(
        "break",
        ("b",),
        "[PLACE] [if E]",
        "stop at a procedure, a label, a line or *POSITION",
        repeats=False,
    ),
    Command(
        "condition", ("cond",), "N [E]", "stop at that breakpoint only if E holds", repeats=False
    ),
    Command("watch", ("w",), "WHAT", "stop when a variable or a cell changes", repeats=False),
    Command(
        "delete",
        ("d",),
        "[N...]",
        "remove these breakpoints and watchpoints, or all",
        repeats=False,
    ),
    Command("print", ("p",), "E", "show an expression of n, a[i], len(a), dl.5, (SBP,2) or IC"),
    Command("display", ("disp",), "[E]", "show an expression at every stop", repeats=False),
    Command("undisplay", (), "[N...]", "stop showing these, or all", repeats=False),
    Command("info", ("i",), "TOPIC", "show locals, globals, breakpoints, display or registers"),
    Command("backtrace", ("bt", "where"), "[N]", "show the calls that have not returned"),
    Command("frame", ("f",), "[N]", "select a call by its number in the backtrace"),
    Command("up", ("u",), "[N]", "select the caller"),
    Command("down", (), "[N]", "select the callee"),
    Command("list", ("l",), "[PLACE]", "show the source around here, or around a place"),
    Command("disassemble", ("disas",), "[PLACE]", "show the machine code likewise"),
    Command("help", ("h", "?"), "[COMMAND]", "show this"),
    Command("quit", ("q", "exit"), "", "leave the debugger"),
)
_BY_WORD = {word: each for each in COMMANDS for word in (each.name, *each.short_forms)}


def command_named(word: str) -> Command:
    """By name, by short form, or by any beginning that only one command has."""
    if word in _BY_WORD:
        return _BY_WORD[word]
    fitting = {command for name, command in _BY_WORD.items() if name.startswith(word)}
    if len(fitting) == 1:
        return fitting.pop()
    if fitting:
        names = ", ".join(sorted(command.name for command in fitting))
        raise CommandError(f"{quote(word)} could be any of {names}")
    advice = did_you_mean(word, (command.name for command in COMMANDS)) or "; try 'help'"
    raise CommandError(f"unknown command {quote(word)}{advice}")


def help_lines(word: str) -> Iterator[str]:
    commands = [command_named(word)] if word else COMMANDS
    for command in commands:
        usage = f"{command.name} {command.operand}"
        short_form = command.short_forms[0] if command.short_forms else ""
        yield f"{usage:<21} {short_form:<7}{command.summary}"
    if not word:
        yield "An empty line repeats the last command."
