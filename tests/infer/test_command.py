"""`pdsc prove` on programs that lack clauses."""

import json

import pytest

from benchmarks.inference import PROGRAMS

pytest.importorskip("z3")
pytest.importorskip("flint")

QUICK_ONES = [
    "linear/clock",
    "linear/count_up",
    "linear/drain",
    "linear/last_seen",
    "linear/meet",
    "linear/two_phases",
    "polynomial/odd_squares",
    "polynomial/triangle",
    "functions/factorial_down",
    "functions/sum_backwards",
    "arrays/least_index",
    "arrays/rotate_left",
    "arrays/insertion_sort",
    "procedures/accumulate",
    "procedures/loop_in_helper",
    "procedures/towers",
]
COUNT_UP = """\
proc main(n)
  requires n >= 0
  ensures {promise}
{{
  var i = 0;
  while i < n {clauses} {{ i += 1; }}
  return i;
}}
"""


def counting(promise="result == n", clauses=""):
    return COUNT_UP.format(promise=promise, clauses=clauses).encode()


def report_on(pdsc, source, *flags):
    return json.loads(pdsc("prove", "-", "--json", *flags, stdin=source).out)


@pytest.mark.parametrize("name", QUICK_ONES)
def test_the_annotated_text_is_proved_as_written_and_compiles_to_the_same_code(pdsc, name):
    source = (PROGRAMS / f"{name}.pds").read_bytes()
    done = pdsc("prove - --annotate", stdin=source)
    assert (done.status, done.err) == (0, "")
    assert report_on(pdsc, source, "--no-infer")["verdict"] == "unproved"
    assert report_on(pdsc, done.out.encode(), "--no-infer")["verdict"] == "proved"
    codes = [pdsc("- --emit ir", stdin=text).out for text in (source, done.out.encode())]
    assert codes[0] == codes[1] != ""


def test_only_the_needed_clauses_are_given_and_as_a_person_would_write_them(pdsc):
    report = report_on(pdsc, (PROGRAMS / "polynomial" / "triangle.pds").read_bytes())
    assert report["inferred"] == [
        {"line": 6, "kind": "invariant", "text": "i <= n"},
        {"line": 6, "kind": "invariant", "text": "2 * total == i * (i + 1)"},
    ]


def test_comments_and_layout_stay(pdsc):
    head = "// é\nproc main(n)  requires n>=0 ensures result==n {\n\tvar i=0; // {\n\twhile i<n"
    tail = "{ i+=1; } // end\n\treturn i; }\n"
    done = pdsc("prove - --annotate", stdin=f"{head} {tail}".encode())
    assert done.out == f"{head}\n\t\tinvariant i <= n\n\t{tail}"


def test_a_program_that_needs_nothing_is_printed_as_it_is(pdsc):
    source = counting(clauses="invariant i <= n")
    assert pdsc("prove - --annotate", stdin=source).out == source.decode()
    assert report_on(pdsc, source)["inferred"] == []


def test_a_written_clause_is_added_to(pdsc):
    report = report_on(pdsc, counting(clauses="invariant i >= 0"))
    assert [each["text"] for each in report["inferred"]] == ["i <= n"]
    assert report["verdict"] == "proved"


@pytest.mark.parametrize("clause", ["invariant i < 3", "decreases i", "invariant i != 1000"])
def test_a_false_written_clause_is_never_excused(pdsc, clause):
    assert report_on(pdsc, counting(clauses=clause))["verdict"] in ("refuted", "unproved")


def test_a_wrong_program_is_refuted_and_not_annotated(pdsc):
    done = pdsc("prove - --annotate", stdin=counting("result == n and result != 4"))
    assert (done.status, done.out) == (5, "")
    assert "refuted by n = 4" in done.err


def test_an_open_proof_shows_what_was_found_and_what_it_did_not_reach(pdsc):
    source = counting("result == n\n  ensures result * result != 10000000000000000000000")
    done = pdsc("prove -", stdin=source)
    assert done.status == 4
    assert done.out.splitlines()[0].startswith("unproved: 1 of ")
    assert done.out.splitlines()[1:] == ["  found for line 7: invariant i <= n"]
    assert ":4:11: error: this ensures is not shown to hold" in done.err


@pytest.mark.parametrize("flags", ["--json", "-o -"])
def test_annotate_wants_standard_output_for_itself(pdsc, flags):
    done = pdsc(f"prove - --annotate {flags}", stdin=counting())
    assert (done.status, done.out) == (2, "")
    assert "standard output" in done.err


def test_found_clauses_lead_to_an_article(pdsc):
    done = pdsc("prove - -o -", stdin=counting())
    assert done.status == 0
    assert "result = n" in done.out.rpartition("\ntheorem\n")[2].partition("\nproof\n")[0]
