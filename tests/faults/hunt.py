"""Plants a fault in a copy of the packages, and lets `pdsc fuzz` loose on the copy."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.faults.catalogue import ROOT

MOST_PROGRAMS = 500


def faulty_pdsc(fault, folder, *words):
    """Run a pdsc command in `folder`, on a copy that has the fault."""
    packages = [Path(folder, name) for name in ("compiler", "runtime")]
    if not packages[0].exists():
        for package in packages:
            shutil.copytree(ROOT / package.name, package)
        file = Path(folder, fault.file)
        file.write_text(fault.applied_to(file.read_text("utf-8")), "utf-8")
    return subprocess.run(
        [sys.executable, "-m", "pdsc", *words],
        cwd=folder,
        env={
            **os.environ,
            "PYTHONPATH": os.pathsep.join(map(str, packages)),
            "PDSC_CACHE": str(folder),
        },
        capture_output=True,
        encoding="utf-8",
    )


def hunt(fault, seed=1, folder=None):
    """How many programs it took, and the finding; or None if the fault escaped."""
    options = f"--seed {seed} --count {MOST_PROGRAMS} --jobs 1 --max-findings 1 --json".split()
    with tempfile.TemporaryDirectory() as scratch:
        done = faulty_pdsc(fault, folder or scratch, "fuzz", "--ring", fault.ring, *options)
    if not done.stdout:
        raise RuntimeError(f"{fault.name}: {done.stderr}")
    report = json.loads(done.stdout)
    return (report["programs"], report["findings"][0]) if report["findings"] else None
