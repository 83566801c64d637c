"""The benchmarks still run, on inputs too small to measure anything."""

from pathlib import Path

from benchmarks import against_peers, report
from benchmarks.__main__ import DETAILS, PAGE, PARTS, README, README_ROWS
from benchmarks.measuring import Bench, cases_in


def test_the_workloads_agree_with_their_python_peers(tmp_path):
    small = cases_in(against_peers.WORKLOADS, "small_cases.json")
    cases = {Path(case["program"]).stem: case["args"] for case in small}
    suite = against_peers.Suite(against_peers.WORKLOADS, cases, ["CPython"])
    rows = list(against_peers.measure(Bench(tmp_path, 1), suite))  # which compares the answers
    assert {row["program"] for row in rows} == against_peers.workloads().cases.keys()


def test_the_summary_has_the_mean_and_the_worst_program():
    rows = [
        {"program": name, "input": "1", "steps": 1, "seconds": {"pdsc": 2, "PyPy": seconds}}
        for name, seconds in [("quick", 16), ("slow", 1)]
    ]
    assert report.beside_peers(rows).summary.endswith("| PyPy | 2.00× | 0.50× | slow |")


def test_each_part_has_its_place_in_both_pages():
    for path in PAGE, DETAILS:
        text = path.read_text("utf-8")
        assert [part for part in PARTS if f"<!-- {part} -->" not in text] == []


def test_each_suite_rewrites_its_own_row_of_the_readme():
    rows = [{"program": "p", "seconds": {"pdsc": 1, "CPython": 987, "PyPy": 0.25}}]
    before = README.read_text("utf-8")
    for part in against_peers.SUITES:
        after = report.with_headline(before, README_ROWS[part], rows)
        (line,) = set(after.splitlines()) - set(before.splitlines())
        assert line.strip() == f"| {README_ROWS[part]} | 987× | 987× | 0.25× | 0.25× |"
