"""From tokens to a tree, by PLY's LALR parser. After an error it mends the tokens and goes on."""

from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import Any

from ply import yacc

from pdsc.frontend import tree
from pdsc.frontend.context_words import CONTEXT_TYPES, mark_context_words
from pdsc.frontend.diagnostics import Report
from pdsc.frontend.grammar import PRECEDENCE, PUNCTUATION, RULES, Builder
from pdsc.frontend.lexer import TOKEN_TYPES, Token

TERMINALS = sorted({*TOKEN_TYPES.values(), *CONTEXT_TYPES, "NAME", "STRING"})
# Each error costs another parse of its procedure, so a huge one gets fewer errors reported.
MAX_REPARSED_TOKENS = 500_000
# What else a repair costs, in parsed tokens: the diagnosis, and marking all the file's words again.
_COST_OF_A_DIAGNOSIS = 1000
_TOKENS_MARKED_FOR_ONE_PARSED = 20


class _Stuck(Exception):
    def __init__(self, token: Token, expected: frozenset[str]) -> None:
        self.token = token
        self.expected = expected


def parse(tokens: list[Token], report: Report) -> tree.Module:
    """The tree of `tokens`. Errors go to `report`; it raises if a mended tree would mislead."""
    mark_context_words(tokens)
    while isinstance(items := _attempt(tokens), _Stuck):
        _mend_all(tokens, items, report)
    return tree.Module(
        globals=[item for item in items if not isinstance(item, tree.Procedure)],
        procedures=[item for item in items if isinstance(item, tree.Procedure)],
        source_name=report.name,
        source_lines=tuple(report.lines),
    )


def _mend_all(tokens: list[Token], stuck: _Stuck, report: Report) -> None:
    from pdsc.frontend.situation import Situation
    from pdsc.frontend.syntax_errors import diagnose

    is_faithful = True
    reparsed = 0
    guessed_line = 0  # more errors on a line where tokens were dropped are likely echoes
    while reparsed < MAX_REPARSED_TOKENS:
        index = tokens.index(stuck.token)
        situation = Situation(tokens, index, stuck.expected, report.lines)
        repair = diagnose(situation)
        if repair.at.line != guessed_line:
            report.error(repair.at, repair.message)
        if not repair.is_faithful:
            is_faithful, guessed_line = False, repair.at.line
        restart = min(situation.procedure_start, repair.start)
        tokens[repair.start : repair.stop] = repair.replacement
        mark_context_words(tokens)
        again = _attempt(tokens[restart:])
        if not isinstance(again, _Stuck):
            if is_faithful:
                return
            break
        stuck = again
        reparsed += tokens.index(stuck.token) - restart
        reparsed += _COST_OF_A_DIAGNOSIS + len(tokens) // _TOKENS_MARKED_FOR_ONE_PARSED
    raise report.failure()


def _attempt(tokens: list[Token]) -> list[Any] | _Stuck:
    def give_up(token: Token) -> None:
        expected = (kind for kind in TERMINALS if _can_shift(parser.statestack, kind))
        raise _Stuck(token or tokens[-1], frozenset(expected))

    parser = yacc.LRParser(tables(), give_up)
    stream = iter([*tokens[:-1], None])  # PLY makes its own END token from None
    try:
        items: list[Any] = parser.parse(lexer=SimpleNamespace(token=lambda: next(stream, None)))
    except _Stuck as stuck:
        return stuck
    return items


def _can_shift(states: list[int], terminal: str) -> bool:
    """LALR lookaheads are merged, so only making the reductions shows what may come next."""
    table = tables()
    states = list(states)
    while (action := table.lr_action[states[-1]].get(terminal)) is not None:
        if action >= 0:
            return True
        production = table.lr_productions[-action]
        del states[len(states) - production.len :]
        states.append(table.lr_goto[states[-1]][production.name])
    return False


@cache
def tables() -> Any:
    """Built in memory: `yacc.yacc` would read docstrings and source, and write files."""
    grammar = yacc.Grammar(TERMINALS)
    for level, (associativity, *terminals) in enumerate(PRECEDENCE, 1):
        for terminal in terminals:
            grammar.set_precedence(terminal, associativity, level)
    actions = {}
    for production, build in RULES:
        left, _, *right = production.split()
        symbols = [repr(symbol) if len(symbol) == 1 else symbol for symbol in right]
        grammar.add_production(left, symbols, production)
        actions[production] = _action(build)
    grammar.set_start()
    table = yacc.LRGeneratedTable(grammar)
    table.bind_callables(actions)
    return table


def _action(build: Builder) -> Callable[[Any], None]:
    def reduce(production: Any) -> None:
        result, *parts = production.slice
        values = [
            part if type(part) is Token else part.value
            for part in parts
            if part.type not in PUNCTUATION
        ]
        result.value = build(*values)

    return reduce
