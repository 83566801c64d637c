"""Tries a range of seeds in worker processes, so that not even a fault in native code ends it."""

import multiprocessing
import signal
import sys
import time
from collections.abc import Generator, Iterable, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from typing import NamedTuple

from pdsc.difftest.compare import describe_crash
from pdsc.difftest.findings import Finding
from pdsc.difftest.shrink import MOST_SECONDS
from pdsc.difftest.trial import Tally, Trial
from scmvm.rings import Ring

MOST_JOBS_ON_WINDOWS = 60  # one wait there takes at most 63 handles, and Python adds its own
SILENT_SECONDS = 10 * MOST_SECONDS  # a worker that says nothing for this long is stuck


class Progress(NamedTuple):
    """News of one seed. A finding comes as soon as it is made, and again when it is shrunk."""

    seed: int
    finding: Finding | None
    tally: Tally | None  # None until the seed is done


def campaign(
    seeds: Iterable[int], ring: Ring | None, jobs: int, corpus: Sequence[str] = ()
) -> Generator[Progress, None, None]:
    pending = iter(seeds)
    jobs = min(jobs, MOST_JOBS_ON_WINDOWS) if sys.platform == "win32" else jobs
    workers = [_Worker(ring, corpus, seed) for _, seed in zip(range(jobs), pending, strict=False)]
    try:
        while workers:
            ready = wait([worker.pipe for worker in workers], timeout=5)
            for worker in list(workers):
                if worker.pipe not in ready and time.monotonic() < worker.deadline:
                    continue
                progress = worker.news()
                yield progress
                if progress.tally is None:
                    continue
                seed = next(pending, None)
                if seed is not None and worker.process.is_alive():
                    worker.give(seed)
                    continue
                worker.stop()
                workers.remove(worker)
                if seed is not None:
                    workers.append(_Worker(ring, corpus, seed))
    finally:
        for worker in workers:
            worker.stop()


class _Worker:
    def __init__(self, ring: Ring | None, corpus: Sequence[str], seed: int) -> None:
        self.ring, self.corpus = ring, corpus
        self.pipe, far_end = multiprocessing.Pipe()
        self.process = multiprocessing.Process(
            target=_serve, args=(far_end, self.pipe, ring, corpus), daemon=True
        )
        self.process.start()
        far_end.close()
        self.give(seed)

    def give(self, seed: int) -> None:
        self.seed = seed
        self.finding: Finding | None = None
        self.deadline = time.monotonic() + SILENT_SECONDS
        self.pipe.send(seed)

    def news(self) -> Progress:
        with suppress(EOFError, OSError):
            if self.pipe.poll():
                progress: Progress = self.pipe.recv()
                self.finding = progress.finding
                return progress
        self.stop()
        trial = Trial(self.seed, self.ring, self.corpus)
        with suppress(Exception):  # the text is there even if reading it fails
            trial.draw()
        problem = f"the process that tested it hung or died (exit code {self.process.exitcode})"
        return Progress(self.seed, self.finding or Finding(trial.text, [problem]), trial.tally)

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(
    pipe: "Connection[Progress, int]",
    parents_end: Connection,
    ring: Ring | None,
    corpus: Sequence[str],
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent stops us, once it has the findings
    parents_end.close()  # or we would never notice that the parent has gone
    with suppress(EOFError, OSError):
        while True:
            seed = pipe.recv()
            trial, finding = Trial(seed, ring, corpus), None
            try:
                for finding in trial.findings():
                    pipe.send(Progress(seed, finding, None))
            except Exception as crash:
                problem = f"the tester crashed on it: {describe_crash(crash)}"
                finding = finding or Finding(trial.text, [])
                finding = finding._replace(problem=[*finding.problem, problem])
            pipe.send(Progress(seed, finding, trial.tally))
