"""What an editor is told of a text, without the protocol. Places count from 1."""

import pytest

from pdsc.editing import read
from pdsc.editing.glossary import GLOSSARY
from pdsc.editing.readings import Refusal
from pdsc.frontend.context_words import SPECIAL_WORDS

SOURCE = "const k = 2; // twice\nproc main(n) { var x = n * k; return x; }"
OBJECT = ".let step = 2\nagain: AddTo(GBP,2,step)\ngoto again\n"


def kinds(reading):
    return {word.text: word.kind for word in reading.words}


def test_the_words_of_a_source_have_their_kinds():
    found = kinds(read(SOURCE, "a.pds"))
    assert [found[each] for each in ("k", "// twice", "main", "n", "x", "var", "2", "*")] == [
        "constant",
        "comment",
        "function",
        "parameter",
        "variable",
        "keyword",
        "number",
        "operator",
    ]


def test_the_words_of_an_object_file_have_their_kinds():
    found = kinds(read(OBJECT, "a.scmpds"))
    assert [found[each] for each in (".let", "step", "again", "AddTo")] == [
        "macro",
        "constant",
        "label",
        "keyword",
    ]


def test_a_label_is_renamed_everywhere_unless_the_name_is_taken():
    reading = read(OBJECT, "a.scmpds")
    assert reading.edited(reading.rename(3, 6, "top")).text == OBJECT.replace("again", "top")
    with pytest.raises(Refusal):
        reading.rename(3, 6, "step")


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("a.scmpds", "SBP := 20", "sets SBP to 20"),
        ("a.scmpds", "SubFrom(SBP,-2,dl.4,1)", "dl.4 + 1 from the cell numbered SBP - 2"),
        ("a.scmpds", "(GBP,2) <=0_goto -3", "position 3 if the cell numbered GBP + 2 is at most 0"),
        ("a.scm", "dl.0 := dl.1", "copies dl.1 into dl.0"),
        ("a.scm", "Divide(dl.2,dl.3)", "leaves the remainder in dl.3"),
    ],
)
def test_hover_tells_what_an_instruction_does(name, code, words):
    assert words in read(code, name).hover(1)[1]


CONTRACTS = """\
proc twice(x) { return 2 * x; }
proc even(k) requires 0 <= k < 9 ensures gcd(twice(k), 2) == 2 {}
proc total(a[]) ensures result == sum(a) {
  var sum = 0;
  for i in 0..len(a) { claim even(gcd(i, 8)); sum += a[i]; }
  return sum;
}
"""


def place(text):
    before = CONTRACTS[: CONTRACTS.index(text)].split("\n")
    return len(before), len(before[-1]) + 1


@pytest.mark.parametrize("damage", ["", "proc broken( {"])
def test_claims_and_built_in_functions_have_their_kinds_and_uses(damage):
    reading = read(CONTRACTS + damage, "a.pds")
    found = {word.span[:2]: word.kind for word in reading.words}
    texts = "claim", "even(gcd", "sum(a)", "sum +=", "len("
    assert [found[place(each)] for each in texts] == [
        "keyword",
        "function",
        "function",
        "variable",
        "function",
    ]
    assert [word.span.line for word in reading.uses(*place("gcd"))] == [2, 5]
    offered = reading.completions(*place("claim"))
    assert [offered[each] for each in ("claim", "multiset", "even")] == [
        "keyword",
        "function",
        "function",
    ]


def test_a_rename_reaches_claims_and_spares_built_in_functions():
    reading = read(CONTRACTS, "a.pds")
    lemma = reading.edited(reading.rename(*place("even"), "halves"))
    assert lemma.text == CONTRACTS.replace("even", "halves")
    variable = reading.edited(reading.rename(*place("sum +="), "s"))
    assert variable.text.count("sum") == 1
    for old, new in ("gcd", "divisor"), ("total", "sum"):
        with pytest.raises(Refusal):
            reading.rename(*place(old), new)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("claim", "proved where it stands"),
        ("gcd", "greatest common divisor"),
        ("even(gcd", "proc even(k)\n  requires 0 <= k < 9\n"),
        ("even(gcd", "A lemma"),
        ("twice(k)", "defines a function"),
        ("total", "has a loop on line 5"),
    ],
)
def test_a_word_is_explained(text, words):
    assert words in "\n".join(read(CONTRACTS, "a.pds").explain(*place(text)))


def test_the_glossary_has_every_special_word_but_explains_no_variable_of_that_name():
    assert set(GLOSSARY) == {*SPECIAL_WORDS, "len"}
    assert read(CONTRACTS, "a.pds").explain(*place("sum +=")) == []


def test_only_a_file_with_clauses_needs_no_main():
    reading = read(CONTRACTS, "a.pds")
    assert (reading.diagnostics, reading.hover(4)) == ([], [])
    assert "no procedure 'main'" in read("proc f() {}", "a.pds").diagnostics[0].message
