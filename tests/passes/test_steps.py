from pathlib import Path
from statistics import geometric_mean

import pytest

import pdsc
from benchmarks.measuring import EXAMPLES
from benchmarks.steps import (
    COLLECTIONS,
    EVERYDAY,
    LIBRARY_JOBS,
    WORKLOADS,
    cases_in,
    current_pages,
    over_library,
    steps_and_size,
)

JOBS = {case["program"].removesuffix(".pds"): case for case in cases_in(LIBRARY_JOBS)}
SPELLINGS = sorted(Path(__file__).with_name("spellings").glob("*.pds"))


def test_documented_steps_and_sizes_are_exact():
    for page, text in current_pages().items():
        assert page.read_text("utf-8") == text, "run python -m benchmarks.steps"


@pytest.mark.parametrize(("checked", "worst", "mean"), [(False, 1.0, 0.65), (True, 1.5, 0.8)])
def test_fewer_steps_than_the_library(checked, worst, mean):
    ratios = [over_library(LIBRARY_JOBS / case["program"], case, checked) for case in JOBS.values()]
    assert max(ratios) <= worst
    assert geometric_mean(ratios) <= mean


def test_everyday_programs_gain_and_their_checks_cost_little():
    gains, checks = [], []
    for case in cases_in(EVERYDAY):
        path = EVERYDAY / case["program"]
        steps = steps_and_size(path, case)[0]
        assert steps <= 1.01 * min(case["release_steps"], steps_and_size(path, case, opt=1)[0])
        gains.append(steps / case["release_steps"])
        checks.append(steps / steps_and_size(path, case, checked=False)[0])
    assert geometric_mean(gains) <= 0.7
    assert max(checks) <= 1.25 and geometric_mean(checks) <= 1.05


@pytest.mark.parametrize(
    "case", cases_in(WORKLOADS, COLLECTIONS[WORKLOADS]), ids=lambda case: case["program"]
)
def test_checks_that_no_proof_removes_cost_little(case):
    path = WORKLOADS / case["program"]
    assert steps_and_size(path, case)[0] <= 1.3 * steps_and_size(path, case, checked=False)[0]


@pytest.mark.parametrize("path", SPELLINGS, ids=lambda path: path.stem)
def test_another_spelling_does_about_as_well(path):
    case = JOBS[path.name.split(".")[0]]
    usual = over_library(LIBRARY_JOBS / case["program"], case, checked=True)
    assert over_library(path, case, checked=True) <= 1.1 * usual


@pytest.mark.parametrize(
    "path", [*sorted(EXAMPLES.rglob("*.pds")), *SPELLINGS], ids=lambda path: path.stem
)
def test_code_size_keeps_to_its_budget(path):
    plain, small, fast = (
        len(pdsc.compile_source(path.read_text("utf-8"), opt=opt).code) for opt in range(3)
    )
    assert small <= plain
    assert fast <= 3 * small + 6  # the budget starts at 6, which matters only to tiny programs
