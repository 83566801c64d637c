"""`pdsc fuzz --count N --seed S`."""

import os
import shlex
from argparse import ArgumentParser, Namespace
from collections import Counter
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from pdsc.cli import exits
from pdsc.cli.exits import UsageError
from pdsc.cli.files import display_name, read_text
from pdsc.cli.findings import (
    add_findings_option,
    finding_as_json,
    finding_lines,
    save,
    warn_of_missing_engine,
)
from pdsc.cli.options import add_ring_option, count, describe, integer
from pdsc.cli.outcomes import format_json
from pdsc.cli.progress import progress_bar
from pdsc.difftest.campaign import Progress, campaign
from pdsc.difftest.compare import AGREES, UNDECIDED
from pdsc.difftest.findings import Finding
from pdsc.difftest.tables import aligned
from pdsc.difftest.trial import Trial
from pdsc.frontend import analyse
from scmvm.errors import FileError
from scmvm.rings import ring_named
from scmvm.text import counted

MOST_JOBS = 256
# A seed and a ring's name are parts of a file's name.
MOST_SEED_DIGITS = 60
MOST_RING_LETTERS = 40


def configure(parser: ArgumentParser) -> None:
    describe(
        parser,
        "Generate programs and check their compiled code against the interpreter. A failing\n"
        "program is shrunk and saved, and the stage at fault is named. The programs have the\n"
        "seeds S, S+1, ..., and each depends on its own seed alone.",
        "pdsc fuzz --count 1000 --seed 1",
        "pdsc fuzz --count 500 --ring 'M2(Z)'",
        "pdsc fuzz --seed 17 --print",
        "pdsc fuzz --mutate programs --mutate mine.pds",
    )
    parser.add_argument(
        "--count", metavar="N", type=count, default=100, help="how many programs (default 100)"
    )
    parser.add_argument(
        "--seed", metavar="S", type=integer, default=1, help="the first seed (default 1)"
    )
    parser.add_argument(
        "--jobs", metavar="J", type=count, help="how many processes (default: one a core)"
    )
    parser.add_argument(
        "--mutate",
        metavar="PATH",
        action="append",
        default=[],
        help="change this .pds file, or those in this folder, in place of generating; may repeat",
    )
    add_ring_option(parser)
    add_findings_option(parser)
    parser.add_argument(
        "--max-findings",
        metavar="N",
        type=count,
        default=10,
        help="stop after N failing programs; 0 never stops (default 10)",
    )
    parser.add_argument("--print", action="store_true", help="only print the program of seed S")
    parser.add_argument("--json", action="store_true", help="print the report as one JSON object")


def execute(options: Namespace) -> int:
    jobs = _cores() if options.jobs is None else options.jobs
    if not 1 <= jobs <= MOST_JOBS:
        raise UsageError(f"--jobs: expected a number from 1 to {MOST_JOBS}")
    if max(abs(options.seed), options.count) >= 10**MOST_SEED_DIGITS:
        raise UsageError(f"--seed and --count may have at most {MOST_SEED_DIGITS} digits")
    corpus = _corpus(options)
    if options.print:
        trial = Trial(options.seed, options.ring, corpus)
        trial.draw()
        print(trial.text, end="")
        return exits.SUCCESS
    log = _Log(options)
    warn_of_missing_engine(log.ring)
    seeds = range(options.seed, options.seed + options.count)
    try:
        with (
            progress_bar("programs", options.count) as advance,
            closing(campaign(seeds, options.ring, jobs, corpus)) as news,
        ):
            for progress in news:
                log.add(progress)
                if progress.tally:
                    advance()
                if 0 < options.max_findings <= len(log.shown):
                    break
    except KeyboardInterrupt:
        log.is_interrupted = True
    log.finish()
    if log.findings:
        return exits.MISMATCH
    return exits.INTERRUPTED if log.is_interrupted else exits.SUCCESS


def _corpus(options: Namespace) -> list[str]:
    """A file that is named must be valid. In a folder, those that are not are passed over."""
    if options.mutate and options.ring not in (None, ring_named("Z")):
        raise UsageError("--mutate works over the integers only")
    texts = []
    for path in options.mutate:
        if not os.path.isdir(path):
            texts.append(_valid_text(path))
            continue
        for name in sorted(map(str, Path(path).rglob("*.pds"))):
            with suppress(FileError):
                texts.append(_valid_text(name))
    if options.mutate and not texts:
        raise UsageError(f"--mutate: there is no valid .pds file in {', '.join(options.mutate)}")
    return texts


def _valid_text(path: str) -> str:
    text = read_text(path)
    analyse(text, display_name(path))
    return text


def _cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MOST_JOBS)


class _Log:
    def __init__(self, options: Namespace) -> None:
        self.options = options
        self.ring = None if options.ring == ring_named("Z") else options.ring
        self.programs = 0
        self.runs: Counter[str] = Counter()
        self.changes: Counter[str] = Counter()
        self.programs_changed: Counter[str] = Counter()
        self.findings: dict[int, tuple[Finding, str | None, str]] = {}  # with path and command
        self.shown: set[int] = set()
        self.is_interrupted = False

    def add(self, progress: Progress) -> None:
        seed, finding, tally = progress
        if finding:
            self.keep(seed, finding)
        if tally:
            self.programs += 1
            self.runs.update(tally.runs)
            self.changes.update(tally.firings)
            self.programs_changed.update(name for name, fired in tally.firings.items() if fired)
            if finding:
                self.show(seed)

    def keep(self, seed: int, finding: Finding) -> None:
        """Saved at once, so that Ctrl-C during the shrinking loses nothing."""
        path = save(finding, self.options.findings, self.file_name(seed), self.options.mutate)
        command = finding.command(path) if path else None
        self.findings[seed] = finding, path, command or self.command_for(seed)

    def file_name(self, seed: int) -> str:
        stem = "mutant" if self.options.mutate else "seed"
        if self.ring:
            letters = "".join(each if each.isalnum() else "_" for each in self.ring.name)
            stem += f"-{letters[:MOST_RING_LETTERS]}"
        return f"{stem}-{seed}.pds"

    def command_for(self, seed: int) -> str:
        words = ["pdsc", "fuzz", "--count", "1", "--seed", str(seed)]
        if self.ring:
            words += ["--ring", self.ring.name]
        for path in self.options.mutate:
            words += ["--mutate", path]
        return shlex.join(words)

    def show(self, seed: int) -> None:
        self.shown.add(seed)
        if not self.options.json:
            text = "\n".join(finding_lines(*self.findings[seed]))
            print(f"seed {seed}: {text}\n", flush=True)

    def finish(self) -> None:
        for seed in sorted(self.findings.keys() - self.shown):
            self.show(seed)
        if self.options.json:
            print(format_json(self.as_json()))
            return
        rows = [
            (name, str(self.programs_changed[name]), str(changes))
            for name, changes in sorted(self.changes.items())
        ]
        if rows:
            table = aligned([("optimisation", "programs", "changes"), *rows], numeric=(1, 2))
            print(*table, "", sep="\n")
        found = len(self.findings)
        verdict = f"{found} with a mismatch" if found else "no mismatch"
        tried = counted(self.programs, "program")
        if self.is_interrupted:
            tried = f"interrupted after {tried}"
        runs = f"{self.runs[AGREES]:,} runs agree, {self.runs[UNDECIDED]:,} undecided"
        print(f"{tried}: {verdict} ({runs})")

    def as_json(self) -> dict[str, Any]:
        return {
            "seed": self.options.seed,
            "programs": self.programs,
            "interrupted": self.is_interrupted,
            "runs": {word: self.runs[word] for word in (AGREES, UNDECIDED)},
            "optimisations": {
                name: {"programs": self.programs_changed[name], "changes": changes}
                for name, changes in sorted(self.changes.items())
            },
            "findings": [
                {"seed": seed, **finding_as_json(*self.findings[seed])}
                for seed in sorted(self.findings)
            ],
        }
