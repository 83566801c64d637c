"""What `fuzz` does with one seed.

Compiling is most of the cost, so a program gets two builds and several inputs, and the seed picks
among the other axes. Over a campaign every combination comes up.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import NamedTuple

from pdsc.difftest.axes import Build, all_settings, editions_of, translating_settings
from pdsc.difftest.blame import FRONT_END
from pdsc.difftest.compare import Budget, Comparison, Input, Verdict, describe_crash
from pdsc.difftest.edits import drop_contracts
from pdsc.difftest.endings import LIMITS
from pdsc.difftest.findings import Finding, as_found, investigate
from pdsc.difftest.generate import generate
from pdsc.difftest.inputs import Chooser
from pdsc.difftest.mutation import mutant
from pdsc.difftest.shrink import shrink_lines
from pdsc.difftest.sweep import longest_first
from pdsc.frontend import analyse, tree
from pdsc.frontend.diagnostics import CompileError
from pdsc.frontend.printer import format_module
from scmvm.rings import Ring, ring_named

BUDGET = Budget(steps=5000, memory=128 << 20, value_bytes=1024, compile_seconds=10)
INPUTS = 7
MOST_TRAPPING_INPUTS = 4
CANDIDATE_INPUTS = 14
# How often a program also goes through each of the engine's translators.
TRANSLATION_ODDS = {"translated": 2 / 3, "optimised": 1 / 12}
SOLVER_SHARE = 25  # one seed in so many also gets the solver's inputs
SOLVER_BUDGET = 300_000
SOLVED_INPUTS = 4


class Tally(NamedTuple):
    runs: Counter[str]  # by verdict
    firings: Counter[str]  # by optimisation


class Trial:
    def __init__(self, seed: int, ring: Ring | None = None, corpus: Sequence[str] = ()) -> None:
        """With a corpus of valid programs, it changes one of those in place of generating one."""
        self.random = Random(f"program {seed}")  # as an int, -1 would be the same seed as 1
        self.ring = None if ring == ring_named("Z") else ring
        self.corpus = corpus
        self.uses_solver = seed % SOLVER_SHARE == 0 and self.ring is None
        self.text = ""
        self.kinds: list[str] = []
        self.tally = Tally(Counter(), Counter())

    def findings(self) -> Iterator[Finding]:
        """Nothing if all is well; else the mismatch as it was found, and then shrunk."""
        try:
            comparison, inputs = self.draw()
        except _Misread as misread:
            yield Finding(self.text, [str(misread)], FRONT_END)
            # Without some of its lines, a refused program might deserve its error.
            if not isinstance(misread.__cause__, CompileError):
                text = shrink_lines(self.text, _is_misread)
                yield Finding(text, [str(misread)], FRONT_END)
            return
        for verdict in self.verdicts(comparison, inputs):
            self.tally.runs[verdict.word] += 1
            if verdict.fault:
                yield as_found(comparison, verdict)
                yield investigate(comparison, verdict)
                return
        self.tally.firings.update(comparison.firings)

    def draw(self) -> tuple[Comparison, list[Input]]:
        """A program with inputs on which the interpreter finishes it, the longest run first."""
        if self.corpus:
            return self._mutate()
        while True:
            self.text, self.kinds = generate(self.random, for_ring=self.ring is not None)
            comparison = Comparison(_read(self.text), self.ring, BUDGET)
            chooser = Chooser(self.random, self.ring, self.text)
            normal: list[Input] = []
            trapping: list[Input] = []
            for _ in range(CANDIDATE_INPUTS):
                args = chooser.draw(self.kinds)
                result = comparison.expect(args)
                if result.status == "ok":
                    normal.append((args, result))
                elif result.status not in LIMITS:
                    trapping.append((args, result))
                if len(normal) == INPUTS:
                    break
            # A program that always traps shows little, but is the usual end of a near miss.
            if normal or (trapping and self.random.random() < 0.4):
                return comparison, longest_first(normal + trapping[:MOST_TRAPPING_INPUTS])

    def _mutate(self) -> tuple[Comparison, list[Input]]:
        """Here a run need not end."""
        module = analyse(self.random.choice(self.corpus))
        drop_contracts(module)  # a mutant would only break them
        self.text = mutant(module, self.random, changes=self.random.choice((1, 1, 2, 3, 5)))
        comparison = Comparison(_read(self.text), None, BUDGET)
        self.kinds = comparison.interpreter.kinds()
        chooser = Chooser(self.random, None, self.text)
        drawn = (chooser.draw(self.kinds) for _ in range(INPUTS if self.kinds else 1))
        return comparison, longest_first((args, comparison.expect(args)) for args in drawn)

    def solved_inputs(self, comparison: Comparison, build: Build) -> Iterator[Input]:
        from pdsc.difftest.solving.exploration import Exploration
        from pdsc.symbolic.solver import solver_obstacle

        program = comparison.program(build)
        if self.kinds and not isinstance(program, Exception) and not solver_obstacle():
            search = Exploration(comparison.module, program, budget=SOLVER_BUDGET)
            for args in islice(search.suspects(), SOLVED_INPUTS):
                yield args, comparison.expect(args)

    def verdicts(self, comparison: Comparison, inputs: list[Input]) -> Iterator[Verdict]:
        random, builds = self.random, comparison.builds()
        first = random.choice([each for each in builds if each.opt == 2 and each.checked])
        second = random.choice([each for each in builds if each != first])
        longest, *others = inputs
        for build in (first, second):
            settings = all_settings(editions_of(build.target), self.ring is None)
            args, result = longest
            varied = random.choice(settings[1::2])  # those on the native engine, if it can run
            yield from comparison.judge(build, [settings[0], varied], args, result)
            for args, result in others:
                setting = random.choice(settings).on_reference
                yield from comparison.judge(build, [setting], args, result)
        plain = all_settings(editions_of(first.target), self.ring is None)[0]
        for args, result in inputs:
            if result.status in LIMITS and not result.is_endless:
                yield from comparison.judge_unfinished(first, plain, args, result)
        if self.uses_solver:
            for args, result in self.solved_inputs(comparison, first):
                yield from comparison.judge(first, [plain], args, result)
        for setting in translating_settings(editions_of(first.target), self.ring is None):
            if random.random() < TRANSLATION_ODDS[setting.engine]:
                large = self.overflowing_input(comparison) if random.random() < 0.5 else None
                args, result = large or longest
                yield from comparison.judge(first, [setting], args, result)

    def overflowing_input(self, comparison: Comparison) -> Input | None:
        args = Chooser(self.random, None, "").about_to_overflow(self.kinds)
        result = comparison.expect(args)
        return (args, result) if result.status == "ok" else None


class _Misread(Exception):
    """The front end refused a valid program, crashed on it, or read it as another."""


def _read(text: str) -> tree.Module:
    try:
        module = analyse(text)
    except Exception as crash:
        raise _Misread(f"the front end fails on it: {describe_crash(crash)}") from crash
    # The interpreter and the compiler share the tree, so only the text can show that it is wrong.
    if not _same_but_for_spare_brackets(_words(text), _words(format_module(module))):
        raise _Misread("the parser's tree, printed, is another program")
    return module


def _is_misread(text: str) -> bool:
    try:
        _read(text)
    except _Misread as misread:
        return not isinstance(misread.__cause__, CompileError)
    return False


def _words(text: str) -> list[str]:
    plain = text.replace("true", "1").replace("false", "0").replace("_", "")
    return re.findall(r"\w+|\S", plain)


def _same_but_for_spare_brackets(written: list[str], printed: list[str]) -> bool:
    matched = 0
    for word in written:
        if matched < len(printed) and word == printed[matched]:
            matched += 1
        elif word not in ("(", ")"):
            return False
    return matched == len(printed)
