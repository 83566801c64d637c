"""Reads articles back: their tokens, the verifier's rules, and the truth of what a proof states.

This is no proof checker. It finds what can be found without one.
"""

import re

from pdsc.mizar.program.editions import in_library_edition
from scmvm.state import first_state, status_at, stepper

NUMBER = r"\(*-?\(*\d[-+*()\d]*"


def without_comments(text):
    return re.sub(r"::.*", "", text)


def tokens(text):
    return re.findall(r"\w+|\S", without_comments(text))


def statement(text):
    """The last theorem's statement, on one line."""
    theorem = without_comments(text).rpartition("theorem for P")[2].partition("proof")[0]
    return " ".join(theorem.split())


def check_rules(text):
    assert text.isascii()
    assert "::$" not in text
    assert all(line.isprintable() and len(line) <= 79 for line in text.split("\n"))
    body = without_comments(text).partition("\nbegin\n")[2]
    assert all(int(numeral) < 2**31 for numeral in re.findall(r"\b\d+\b", body))
    assert body.count("(") == body.count(")")
    assert len(re.findall(r"\bconsider\b", body)) < 650
    library_symbols = r"[A-Z]+_\w+|halts_on|0_goto"
    assert all(re.fullmatch(library_symbols, word) for word in re.findall(r"\b\w*_\w*", body))
    _check_chains(body)
    _check_labels(body)


def _check_chains(body):
    lengths = [0]
    for mark in re.findall(r"[()^;]", body):
        if mark == "(":
            lengths.append(0)
        elif mark == ")":
            lengths.pop()
        else:
            lengths[-1] = lengths[-1] + 1 if mark == "^" else 0
            assert lengths[-1] <= 16


def _check_labels(body):
    """Each reference is to a label in scope, and there are not too many of either."""
    scopes, visible = [set()], 0
    events = r"\b(proof|definition)\b|\b(end)\b|\bby\b([^;]*?)(?=;|\.=)|\b([A-Za-z0-9]+):(?!=)"
    for opens, closes, references, label in re.findall(events, re.sub(r":Def\d*:", "", body)):
        if opens:
            scopes.append(set())
        elif closes:
            visible -= len(scopes.pop())
        elif label:
            scopes[-1].add(label)
            visible += 1
            assert visible < 3000
        else:
            cited = [reference.strip() for reference in references.split(",")]
            assert len(cited) <= 101
            for name in cited:
                if re.fullmatch(r"[A-Z][A-Za-z0-9]*", name) and not name.startswith("Def"):
                    assert any(name in scope for scope in scopes), name
    assert len(scopes) == 1


def check_claims(text, program, args):
    """Every position, value, sum and "unchanged" that the proof states holds on the emulator."""
    program = in_library_edition(program)
    state, step = first_state(program, args), stepper(program)
    states = [(state.ic, dict(state.cells))]
    while not status_at(program, state.ic):
        state.ic = step(program.code[state.ic], state.ic, state.cells)
        states.append((state.ic, dict(state.cells)))
    proof = re.sub(r"\s+", "", without_comments(text).rpartition("deffunc V")[2])
    positions = re.findall(r"C\(([\d+]+)\)=([\d+]+)", proof)
    assert len(positions) >= len(states)
    for time, position in positions:
        assert states[value(time)][0] == value(position)
    for time, cell, claimed in re.findall(rf"V\(([\d+]+),({NUMBER})\)=({NUMBER})", proof):
        assert states[value(time)][1][value(cell)] == value(claimed)
    for inside, claimed in re.findall(rf"\|\.({NUMBER})\.\|=({NUMBER})", proof):
        assert abs(value(inside)) == value(claimed)
    for cells, after, before in re.findall(r"form(.*?)holdsV\(([\d+]+),m\)=V\((\d+),m\)", proof):
        changed = states[value(after)][1].items() - states[value(before)][1].items()
        assert dict(changed).keys() <= set(map(value, re.findall(rf"<>({NUMBER})", cells)))


def value(term):
    assert re.fullmatch(r"[-+*()\d\s]+", term)
    return eval(term)
