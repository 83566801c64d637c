import json
import multiprocessing
import os
import subprocess
import sys
from pathlib import Path

import pytest

from pdsc.cli.commands import fuzz
from pdsc.difftest import trial
from pdsc.difftest.campaign import Progress
from pdsc.difftest.findings import Finding


def report(pdsc, *words):
    status, out = pdsc("fuzz", *words, "--json")
    return status, json.loads(out)


def test_a_campaign_splits_by_seed(pdsc):
    status, whole = report(pdsc, "--count", "6", "--seed", "-3", "--jobs", "2")
    halves = [report(pdsc, "--count", "3", "--seed", s, "--jobs", "1")[1] for s in ("-3", "0")]
    assert (status, whole["programs"], whole["findings"]) == (0, 6, [])
    assert whole["runs"]["agrees"] == sum(half["runs"]["agrees"] for half in halves) > 0
    changes = [each["optimisations"]["simplify"]["changes"] for each in (whole, *halves)]
    assert changes[0] == changes[1] + changes[2] > 0


def test_a_program_does_not_depend_on_the_hash_seed(pdsc):
    command = [sys.executable, "-m", "pdsc", "fuzz", "--seed", "17", "--print"]
    other = subprocess.check_output(command, env={**os.environ, "PYTHONHASHSEED": "5"})
    assert pdsc(*command[3:]) == (0, other.decode())
    assert pdsc("fuzz", "--seed", "-17", "--print")[1] != other.decode()


def test_ctrl_c_keeps_a_finding_that_is_still_being_shrunk(pdsc, monkeypatch):
    def interrupted(*_):
        yield Progress(4, Finding("proc main() {}\n", ["the outcomes differ"], "", []), None)
        raise KeyboardInterrupt

    monkeypatch.setattr(fuzz, "campaign", interrupted)
    status, out = pdsc("fuzz")
    assert status == 5 and "reproduce with: pdsc diff pdsc-findings/seed-4.pds" in out
    assert Path("pdsc-findings/seed-4.pds").read_text() == "proc main() {}\n"


@pytest.mark.skipif(multiprocessing.get_start_method() != "fork", reason="workers need the patch")
def test_a_worker_that_dies_is_a_finding_and_is_replaced(pdsc, monkeypatch):
    monkeypatch.setattr(trial.Trial, "verdicts", lambda *_: os._exit(9))
    status, found = report(pdsc, "--count", "2", "--jobs", "1")
    assert (status, [each["seed"] for each in found["findings"]]) == (5, [1, 2])
    assert "exit code 9" in found["findings"][0]["problem"][0]
    assert "proc main" in found["findings"][0]["source"]


def test_wrong_options(pdsc):
    assert pdsc("fuzz", "--jobs", "0")[0] == pdsc("fuzz", "--count", "-1")[0] == 2


def test_mutants_of_the_examples_agree_whether_or_not_they_end(pdsc):
    Path("endless.pds").write_text("proc main(n) {\n  while n != 0 { print(n); n -= 2; }\n}\n")
    status, out = pdsc(
        "fuzz", "--mutate", ".", "--mutate", "endless.pds", "--count", "20", "--jobs", "1"
    )
    assert (status, "20 programs: no mismatch" in out) == (0, True)
    shown = pdsc("fuzz", "--mutate", "endless.pds", "--print")[1]
    assert shown.startswith("proc main(n)")
    assert "".join(shown.split()) != "".join(Path("endless.pds").read_text().split())


def test_a_named_file_to_mutate_must_be_valid(pdsc):
    Path("bad.pds").write_text("proc main( {")
    status, out = pdsc("fuzz", "--mutate", "bad.pds")
    assert (status, "bad.pds:1:" in out) == (1, True)
