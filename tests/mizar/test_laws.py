"""The laws in Mizar. With the verifier on PATH, UPDATE_EXPECTED=1 records what it accepts."""

import os
import re
from pathlib import Path

import pytest

from pdsc.mizar.contracts.translation import Translation
from pdsc.mizar.layout import wrap
from pdsc.mizar.program.terms import SCM, SCMPDS
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover import notation
from pdsc.mizar.prover.laws import label_of
from pdsc.mizar.prover.names import Names
from pdsc.mizar.theorem import library, prelude
from pdsc.symbolic import terms
from pdsc.symbolic.laws import laws
from tests.mizar.records import digest
from tests.mizar.test_theorems import DOES_NOT_FOLLOW, errors_in, needs_verifier

ACCEPTED = Path(__file__).parent / "accepted"
TERMS = {
    "gcd": "(x gcd y)",
    "factorial": "(|.x.|!)",
    "fib": "(Fib |.x.|)",
    "fusc": "(Fusc |.x.|)",
    "power": "(y |^ |.x.|)",
    "sum": "Sum(A,x,y)",
    "occurrences": "card(A,x,y,v)",
}
# The theorem, a part of its statement, and what makes it false.
FAULTS = [
    ("GcdPositive", "x <> 0 or", "x = 0 or"),
    ("GcdZero", "= |.x.|", "= x"),
    ("GcdSubtract", "(x - y)", "(x - 1)"),
    ("GcdOneEven", "(y mod 2) = 1", "(y mod 2) = 0"),
    ("FactorialStep", "1 <= n", "0 <= n"),
    ("FibStep", "n - 2", "n - 3"),
    ("FuscOdd", "+ 1", "+ 2"),
    ("PowerEven", "x*x", "x+x"),
    ("PowerOfRemainder", "(x mod m)", "(x div m)"),
    ("SumSplit", "low <= middle", "low <= high"),
    ("SumStore", "i < high", "i <= high"),
    ("OccurrencesMember", "i < high", "i <= high"),
    ("OccurrencesUntouched", "low <= k", "low < k"),
    ("ListingAscending", "m < x-1", "m < x-2"),
    ("ListingInMemory", "y = n+1", "y = n"),
]
VARIABLE = f.named("z")
# What a law's parameter at each place is given.
ARGUMENTS = {
    "differences": lambda place: terms.verbatim("-", VARIABLE, terms.number(place)),
    "one variable": lambda place: VARIABLE,
    "numerals": terms.number,
}
each_machine = pytest.mark.parametrize("dialect", [SCM, SCMPDS], ids=lambda dialect: dialect.stem)


def citing(topics):
    return "by " + ",".join(label for topic in topics for label in library.labels(topic))


def article(dialect, needs, lemmas=""):
    """The prelude's lemmas of these labels, and then the library's text."""
    environment = prelude.environment(dialect, needs.environment)
    return wrap(f"{environment}\n{prelude.lemmas(dialect, lemmas)}\n{needs.text}")


def everything(dialect):
    """The library says only of SCMPDS that a sequence lies in its memory."""
    topics = [topic for topic in library.TOPICS if topic != "memory" or dialect == SCMPDS]
    return library.needs([], citing(topics))


def everything_digest(dialect):
    needs = everything(dialect)
    return digest(f"{needs.environment} {needs.text}") + "\n"


@needs_verifier
@each_machine
def test_the_verifier_accepts_every_theorem_beside_the_preludes_lemmas(dialect, tmp_path):
    folder = Path(prelude.__file__).parents[1] / "text"
    every_lemma = " ".join(path.read_text() for path in folder.glob("*.miz"))
    assert errors_in(article(dialect, everything(dialect), every_lemma), tmp_path) == ""
    if os.environ.get("UPDATE_EXPECTED"):
        (ACCEPTED / f"laws_{dialect.stem}.sha256").write_text(everything_digest(dialect))


@each_machine
def test_it_is_the_text_that_the_verifier_accepted(dialect):
    assert everything_digest(dialect) == (ACCEPTED / f"laws_{dialect.stem}.sha256").read_text()


@needs_verifier
@pytest.mark.parametrize("topic", library.TOPICS)
def test_a_topic_brings_all_that_it_needs(topic, tmp_path):
    assert errors_in(article(SCMPDS, library.needs([], citing([topic]))), tmp_path) == ""


@needs_verifier
@pytest.mark.parametrize("function", TERMS)
def test_a_functions_term_is_an_integer_with_no_law_cited(function, tmp_path):
    term = TERMS[function]
    text = article(SCM, library.needs([function], ""))
    text += f"\n{term} is Integer & 2*{term} - {term} = {term};\n"
    assert errors_in(text, tmp_path) == ""


@pytest.mark.parametrize("name", laws())
def test_each_law_is_a_theorem_with_a_proof(name):
    label = label_of(name)
    last = library.needs([], f"by {label}").text.split("\n\n")[-1]
    assert re.fullmatch(rf"(?s){label}: for .*\nproof let .* thesis.*\nend;\n", last)


def test_a_theorem_says_what_its_law_says(monkeypatch):
    def statement():
        text = library.needs([], "by GcdRemainder").text
        return " ".join(re.search(r"(?s)GcdRemainder: (.*?)\nproof", text)[1].split())

    opening = "for x being Integer, y being Integer st y <> 0 holds"
    assert statement() == f"{opening} x gcd y = y gcd (x mod y)"
    law = laws()["gcd_remainder"]
    denied = law._replace(conclusion=terms.negation(law.conclusion))
    monkeypatch.setitem(laws(), law.name, denied)
    assert statement() == f"{opening} x gcd y <> y gcd (x mod y)"


@needs_verifier
@pytest.mark.parametrize("kind", ARGUMENTS)
def test_one_citation_gives_an_instance_of_any_law(kind, tmp_path):
    lines = []
    for law in laws().values():
        values = {}
        for place, each in enumerate(law.variables):
            is_array = each.sort == terms.ARRAY
            values[each] = f.named(each.data, each.sort) if is_array else ARGUMENTS[kind](place)
        claim = Translation(Names()).formula(terms.implies(law.premise, law.conclusion), values)
        lines.append("now let z be Integer, a,b be Function of INT,INT;")
        lines.append(f"  {notation.text(claim)} by {label_of(law.name)};\nend;")
    proof = wrap("\n".join([*lines, ""]))
    assert errors_in(article(SCM, library.needs([], proof)) + proof, tmp_path) == ""


@needs_verifier
def test_the_verifier_rejects_each_false_theorem(tmp_path):
    needs = library.needs([], "by " + ",".join(label for label, _, _ in FAULTS))
    paragraphs = {re.match(r"\w*", each)[0]: each for each in needs.text.split("\n\n")}
    text = needs.text
    for label, right, wrong in FAULTS:
        # The proof assumes the changed premise too, so that only a step of it can be wrong.
        pattern = r"\s+".join(map(re.escape, right.split()))
        opening = re.match(r"(?s).*?\nproof.*?;(\s+assume .*?;)?", paragraphs[label])[0]
        assert re.search(pattern, opening), label
        text = text.replace(opening, re.sub(pattern, wrong, opening))
    text = article(SCMPDS, needs._replace(text=text))
    rejected = set()
    for error in errors_in(text, tmp_path).splitlines():
        line, _, code = error.split()
        above = "\n".join(text.splitlines()[: int(line)])
        if code == DOES_NOT_FOLLOW:
            rejected.add(re.findall(r"(?m)^(\w+):", above)[-1])
    assert rejected >= {label for label, _, _ in FAULTS}


@needs_verifier
def test_the_symbols_are_the_vocabularies_names():
    vocabularies = (Path(os.environ["MIZFILES"]) / "mml.vct").read_text("latin-1")
    names = set()
    for vocabulary in everything(SCMPDS).environment["vocabularies"]:
        entries = re.search(rf"(?m)^#{vocabulary}\n.*\n([^#]*)", vocabularies)[1]
        names.update(re.findall(r"(?m)^.([A-Za-z0-9]+)(?: |$)", entries))
    assert names == library.symbols()


def test_a_proof_that_uses_nothing_of_the_library_gets_nothing():
    proof = ":: by GcdSwap\nA1: gcd.[GcdSwap,b] = a by A2,Le;"
    assert library.needs([], proof) == ({}, "")


def test_only_what_is_cited_is_written_with_what_that_cites():
    needs = library.needs(["fib"], "A1: thesis by A2,\n  GcdSubtract;")
    assert re.findall(r"(?m)^(\w+):", needs.text) == ["GcdMultiple", "GcdSubtract"]
    assert needs.environment["notations"] == ["INT_2", "PRE_FF"]
    assert "PRE_FF" not in needs.environment["theorems"]
