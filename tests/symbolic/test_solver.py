"""No failure of z3, at any call, may turn into an answer."""

import os
import signal
import subprocess
import sys
from itertools import count
from types import SimpleNamespace

import pytest

from pdsc import compile_source
from pdsc.difftest.solving.exploration import Exploration
from pdsc.frontend import analyse
from pdsc.prove.discharge import QUICK
from pdsc.prove.proof import Proof
from pdsc.symbolic import terms
from pdsc.symbolic.solver import Dialogue, Status, process, questions, solve

pytest.importorskip("z3")

X = terms.variable("x")
POSITIVE, NEGATIVE = terms.compare(">", X, terms.ZERO), terms.compare("<", X, terms.ZERO)
KINDS = ("error", "clock", "prose before", "prose after", "silence")


class Saboteur:
    """Spoils one call. Whatever that solver is asked afterwards, it answers "unsat"."""

    def __init__(self, monkeypatch, kind, victim):
        self.kind, self.victim = kind, victim
        self.calls, self.spoilt, self.asked_again = 0, None, False
        self.real = process.Process.run
        monkeypatch.setattr(process.Process, "run", lambda *args: self.run(*args))

    def run(self, z3, session, commands, seconds):
        self.calls += 1
        lie = [""] * (len(commands) - 1) + ["unsat"]
        if session == self.spoilt:
            self.asked_again = True
            return lie
        if self.calls != self.victim:
            return self.real(z3, session, commands, seconds)
        self.spoilt = session
        if self.kind == "error":
            raise process.Failed("push canceled")
        if self.kind == "clock":
            raise process.OutOfTime("stopped")
        spoilt = {"prose before": ["oops", *lie[1:]], "prose after": [*lie[:-1], "oops\nunsat"]}
        return spoilt.get(self.kind, [])


def with_each_call_spoilt(monkeypatch, kind, check):
    for victim in count(1):
        with monkeypatch.context() as patch:
            saboteur = Saboteur(patch, kind, victim)
            check()
        if saboteur.spoilt is None:
            assert victim > 2
            return
        # Prose in place of a model's value only loses that value.
        assert not saboteur.asked_again or kind == "prose after"


@pytest.mark.parametrize("kind", KINDS)
def test_diff_claims_nothing_false(monkeypatch, kind):
    module = analyse("proc main(x) { return 0; }")
    program = compile_source("proc main(x) { if x == 7 { return 1; } return 0; }")

    def check():
        search = Exploration(module, program)
        list(search.suspects())
        assert (search.shown.is_everything, search.shown.depth) == (False, None)

    with_each_call_spoilt(monkeypatch, kind, check)


@pytest.mark.parametrize("kind", KINDS)
def test_nothing_false_is_proved(monkeypatch, kind):
    module = analyse("proc main(x) requires x > 0 { assert x != 0; assert x * x != 49; }")

    def check():
        proof = Proof(module)
        proof.discharge(QUICK)
        assert proof.verdict == "unproved"

    with_each_call_spoilt(monkeypatch, kind, check)


def test_a_dialogue_goes_on_with_a_new_solver_after_its_process_dies():
    with Dialogue([POSITIVE], 10_000) as dialogue:
        assert dialogue.ask(NEGATIVE).status is Status.UNSATISFIABLE
        process.running_process().kill()
        assert dialogue.ask(terms.TRUE).status is Status.ERROR
        assert dialogue.ask(terms.TRUE, [X]).values[X] > 0
        assert dialogue.ask(NEGATIVE).status is Status.UNSATISFIABLE


def test_the_clock_stops_work_that_z3_does_not_count(monkeypatch):
    power = terms.number(3)
    for _ in range(45):
        power = terms.arithmetic("*", power, power)
    with monkeypatch.context() as patch:
        patch.setattr(questions, "LEAST_SECONDS", 0.5)
        answer = solve([terms.compare("==", X, power)], 1000)
    assert answer.status in (Status.OUT_OF_TIME, Status.UNKNOWN)
    assert solve([POSITIVE, NEGATIVE], 1000).status is Status.UNSATISFIABLE


def test_the_slow_questions_of_a_dialogue_share_its_spare_time(monkeypatch):
    allowed, real = [], process.Process.run

    def run(z3, session, commands, seconds):
        allowed.append(seconds)
        return real(z3, session, commands, 60)

    monkeypatch.setattr(process.Process, "run", run)
    monkeypatch.setattr(questions, "time", SimpleNamespace(monotonic=count(step=3).__next__))
    with Dialogue([POSITIVE], 100_000) as dialogue:
        dialogue.ask(NEGATIVE)
        dialogue.ask(NEGATIVE)
    assert allowed == [11, 9, 7, 5]


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_ends_z3_quietly():
    script = """if True:
        from pdsc.symbolic import terms
        from pdsc.symbolic.solver import process, solve
        power = terms.number(3)
        for _ in range(45):
            power = terms.arithmetic("*", power, power)
        z3 = process.running_process()
        try:
            print(flush=True)
            while True:
                solve([terms.compare("==", terms.variable("x"), power)], 1000)
        except KeyboardInterrupt:
            print("interrupted")
    """
    pipe = subprocess.PIPE
    child = subprocess.Popen([sys.executable, "-c", script], stdout=pipe, stderr=pipe, text=True)
    child.stdout.readline()
    child.send_signal(signal.SIGINT)
    assert child.communicate(timeout=60) == ("interrupted\n", "")
