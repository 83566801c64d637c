"""`pdsc check` on hand-written code: each warning is true, and so is each `complete`."""

import json
from pathlib import Path

import pytest

CALL = "GBP := 0; SBP := 20; (SBP,0) := 0; saveIC(SBP,1); goto f; halt; f: "
INPUT = ".input n dl.2; "
ARRAY = ".input a[] dl.2 dl.3; .heap 20; "
CLEAR = "loop: (dl.2,0) := 0; AddTo(GBP,2,1); AddTo(GBP,3,-1); (GBP,3) <>0_goto loop; "
COUNT_DOWN = (
    INPUT + CALL + "(GBP,2) <=0_goto out; AddTo(GBP,2,-1); (SBP,{0}) := (GBP,1); "
    "AddTo(GBP,1,{0}); saveIC(SBP,1); goto f; out: return SBP"
)

WARNINGS = {
    "an unset base": ("(GBP,5) := 1; halt", "unset-read", "reads dl.0 before it is set"),
    "an unset result": (".output dl.3; GBP := 0; halt", "unset-result", "the result dl.3"),
    "no halt": ("GBP := 0", "leaves-code", "control leaves the code"),
    "a call at the very end": (
        "GBP := 0; SBP := 20; (SBP,0) := 0; goto go; f: return SBP; go: saveIC(SBP,1); goto f",
        "leaves-code",
        "control leaves the code",
    ),
    "an unset slot": (CALL + "AddTo(SBP,2,1); return SBP", "unset-read", "slot 2 of the frame"),
    "a frame left pushed": (
        CALL + "(SBP,2) := 0; (SBP,3) := 0; AddTo(GBP,1,2); return SBP",
        "lost-frame",
        "no longer points at the procedure's frame",
    ),
    "RetIC overwritten": (CALL + "(SBP,1) := 500; return SBP", "overwritten-return", "saveIC"),
    "RetIC overwritten by its number": (
        INPUT + CALL + "(GBP,21) := 500; return SBP",
        "overwritten-return",
        "saveIC",
    ),
    "RetIC overwritten through a pointer": (
        INPUT + CALL + "dl.5 := 21; (dl.5,0) := 500; return SBP",
        "overwritten-return",
        "saveIC",
    ),
    "RetIC overwritten on one input": (
        INPUT + CALL + "AddTo(GBP,2,-4021); (GBP,2) <>0_goto 2; (SBP,1) := 500; return SBP",
        "overwritten-return",
        "as on the input 4021",
    ),
    "the caller's RetIC overwritten": (
        INPUT + CALL + "(SBP,5) := (GBP,1); AddTo(GBP,1,5); saveIC(SBP,1); goto g; return SBP; "
        "g: (SBP,-4) := 500; return SBP",
        "overwritten-return",
        "saveIC",
    ),
    "RetIC overwritten by an address that folds at 0": (
        INPUT + "dl.50 := 0; dl.0 := 0; saveIC(dl.50,1); goto f; halt; "
        "f: (dl.50,-1) := 500; return dl.50",
        "overwritten-return",
        "saveIC",
    ),
    "a recursion with no new frame": (COUNT_DOWN.format(0), "overwritten-return", "input 1"),
    "one of two paths": (
        INPUT + "GBP := 0; (GBP,2) <=0_goto 2; dl.3 := 1; AddTo(GBP,3,1); halt",
        "unset-read",
        "reads dl.3 before it is set, as on the input 0",
    ),
    "a rare path": (
        INPUT + "GBP := 0; AddTo(GBP,2,-123457); (GBP,2) <>0_goto 2; AddTo(GBP,3,1); halt",
        "unset-read",
        "as on the input 123457",
    ),
    "a cell beside an array": (
        ARRAY + "GBP := 0; (GBP,3) <=0_goto done; " + CLEAR + "done: (GBP,6) := (GBP,5); halt",
        "unset-read",
        "reads dl.5",
    ),
    "a high cell beside an array": (
        ARRAY + "GBP := 0; (GBP,3) <=0_goto done; " + CLEAR + "done: AddTo(GBP,500,1); halt",
        "unset-read",
        "reads dl.500",
    ),
    "an array of a rare length": (
        ARRAY + "GBP := 0; AddTo(GBP,3,-12); (GBP,3) <>0_goto 2; AddTo(GBP,5,1); halt",
        "unset-read",
        "10,11]",
    ),
    "the element after the last": (
        ARRAY + "GBP := 0; AddTo(GBP,2,GBP,3); (GBP,6) := (dl.2,0); halt",
        "unset-read",
        "reads dl.20 before it is set, as on the input []",
    ),
}
LOW_ARRAY = "GBP := 0; dl.2 := 10; dl.3 := 10; " + CLEAR + "AddTo(GBP,15,1); halt"
# With whether the check is complete.
SILENCES = {
    "a call": (INPUT + CALL + "(SBP,2) := 1; return SBP", True),
    "a recursion": (COUNT_DOWN.format(2), True),
    "a global above the stack": (INPUT + CALL + "(GBP,50) := 1; return SBP", True),
    "a known pointer": (INPUT + "GBP := 0; dl.3 := 9; (dl.3,0) := 1; AddTo(GBP,9,1); halt", True),
    "a test that cannot fail": (
        INPUT + "GBP := 0; dl.3 := 1; (GBP,3) >=0_goto 2; AddTo(GBP,4,1); halt",
        True,
    ),
    "a low array": (LOW_ARRAY, True),
    "a low array, with an input": (".input n dl.4; " + LOW_ARRAY, False),
    "a test that repeats another": (
        INPUT + "GBP := 0; (GBP,2) <=0_goto 2; dl.3 := 1; (GBP,2) <=0_goto 2; AddTo(GBP,3,1); halt",
        False,
    ),
    "a square below 0": (
        INPUT + "GBP := 0; MultBy(GBP,2,GBP,2); (GBP,2) >=0_goto 2; AddTo(GBP,4,1); halt",
        False,
    ),
    "a store at an address from the input": (INPUT + "GBP := 0; (dl.2,0) := 0; halt", False),
    "a global in the way of a recursion": (
        COUNT_DOWN.format(2).replace("f: ", "f: (GBP,900000) := 0; "),
        False,
    ),
    "numbers that explode": (
        "GBP := 0; dl.2 := 3; l: MultBy(GBP,2,GBP,2); (GBP,2) >=0_goto l; AddTo(GBP,4,1); halt",
        False,
    ),
}


def check(pdsc, code, *options):
    Path("mine.scmpds").write_text(code.replace("; ", "\n") + "\n")
    return pdsc("check", "mine.scmpds", *options)


@pytest.mark.parametrize(("code", "kind", "words"), WARNINGS.values(), ids=WARNINGS)
def test_a_warning(pdsc, code, kind, words):
    status, out, _ = check(pdsc, code, "--json")
    (warning,) = json.loads(out)["warnings"]
    assert (status, warning["kind"]) == (5, kind)
    assert words in warning["message"]


@pytest.mark.parametrize(("code", "is_complete"), SILENCES.values(), ids=SILENCES)
def test_no_warning(pdsc, code, is_complete):
    status, out, _ = check(pdsc, code, "--json")
    assert (status, json.loads(out)) == (0, {"warnings": [], "complete": is_complete})


def test_the_text_shows_the_line_and_the_doubts(pdsc):
    _, out, err = check(pdsc, WARNINGS["a cell beside an array"][0])
    assert out == "1 warning; it could not tell at position 2\n"
    assert "mine.scmpds:9:" in err
    assert "^" in err


def test_a_file_with_no_instruction(pdsc):
    status, out, _ = check(pdsc, ".machine SCMPDS", "--json")
    assert (status, json.loads(out)["warnings"][0]["kind"]) == (5, "leaves-code")


def test_a_ring(pdsc):
    Path("mine.scmring").write_text(".input x dl.2\ndl.2 =0_goto 2\ndl.4 := dl.9\nhalt\n")
    status, _, err = pdsc("check", "mine.scmring", "--ring", "Z/7")
    assert status == 5
    assert "reads dl.9 before it is set, as on the input 1" in err
