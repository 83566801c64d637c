"""What an editor is told of a text, without the protocol. Places count from 1."""

import pytest

from pdsc.editing import read
from pdsc.editing.readings import Refusal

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
