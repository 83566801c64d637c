"""The library's macros, `.let` and `.print`."""

import pytest

import scmvm
from scmvm.objectfile.writer import format_code

INC, DEC = "AddTo(GBP,5,1)", "AddTo(GBP,6,-1)"
TWO = f"{INC} ';' {DEC}"


def load(text, **keywords):
    return scmvm.load(text, "t.scmpds", **keywords)


def listing(text, **keywords):
    return "; ".join(format_code(load(text, **keywords))).replace("(GBP,2) ", "c ")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Goto 2 ';' Stop SCMPDS", "goto 2; halt"),
        ("stop Load I", "I; halt"),
        ("(stop (I ';' J)) ';' I", "I; J; halt; I"),
        ("if=0(GBP,2,I ';' J,J)", "c <>0_goto 4; I; J; goto 2; J"),
        ("if>0(GBP,2,I,I ';' J)", "c <=0_goto 3; I; goto 3; I; J"),
        ("if<0(GBP,2,I,J)", "c >=0_goto 3; I; goto 2; J"),
        ("if=0(GBP,2,I)", "c <>0_goto 2; I"),
        ("if>0(GBP,2,I ';' J)", "c <=0_goto 3; I; J"),
        ("if<0(GBP,2,I)", "c >=0_goto 2; I"),
        ("if<>0(GBP,2,I)", "c <>0_goto 2; goto 2; I"),
        ("if<=0(GBP,2,I ';' J)", "c <=0_goto 2; goto 3; I; J"),
        ("if>=0(GBP,2,I)", "c >=0_goto 2; goto 2; I"),
        ("for-up(GBP,2,3,I)", "c >=0_goto 4; I; AddTo(GBP,2,3); goto -3"),
        ("for-down(GBP,2,3,I ';' J)", "c <=0_goto 5; I; J; AddTo(GBP,2,-3); goto -4"),
        ("while<0(GBP,2,I)", "c >=0_goto 3; I; goto -2"),
        ("while>0(GBP,2,I ';' J)", "c <=0_goto 4; I; J; goto -3"),
        ("while<>0(GBP,2,I)", "c <>0_goto 2; goto 3; I; goto -3"),
        (
            "while>0(\nGBP,2, if>0(GBP,2,\n(I), stop J)\n';' I )",
            "c <=0_goto 8; c <=0_goto 3; I; goto 3; J; halt; I; goto -7",
        ),
    ],
)
def test_expansions_follow_the_library(text, expected):
    def spelt(short):
        return short.replace("I", INC).replace("J", DEC)

    assert listing(spelt(text)) == spelt(expected)
    assert listing(f"{text}\n.let I = {INC}\n.let J =\n {DEC}") == spelt(expected)


POWER = """
.let Double-it = (GBP,x):=(GBP,x) ';'
  AddTo(GBP,x,
  GBP,x);
.let Power = (GBP:=0) ';' (intpos x:=1) ';' (counter:=(n
  -1)) ';' Double-it
  ';' for-down(GBP,x+1,1,Double-it)
.let counter = intpos (x+1)
.let x = 4
.let n = 10
.output intpos x
stop Power
"""


def test_names_of_numbers_cells_and_programs():
    assert scmvm.run(load(POWER), []).results == [1024]
    assert scmvm.run(load(POWER, lets={"n": 70}), []).results == [2**70]
    assert listing(f".let P = {TWO}\n.let n = 2\ngoto n\ngoto (card P+1)\ngoto -n") == (
        "goto 2; goto 3; goto -2"
    )


def test_the_words_of_macros_remain_labels():
    assert listing("stop: goto while\nwhile:\nGoto: goto stop") == "goto while; goto stop"


DOUBLING = ".let P0 = halt\n" + "".join(f".let P{n + 1} = P{n} ';' P{n}\n" for n in range(60))


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (DOUBLING + "P60", 20, "more than 1,000,000 instructions"),
        (".let P = halt ';' Q\n.let Q = P\nP", 2, "defined through itself"),
        (".let n = n + 1\nhalt", 1, "defined through itself"),
        ("".join(f".let a{n} = a{n + 1}\n" for n in range(99)), 20, "define this earlier"),
        (".let n = 1\n.let n = 2\nhalt", 2, "already defined"),
        (".let GBP = 1\nhalt", 1, "has a meaning already"),
        (".let f(n) = halt\nhalt", 1, "no parameters"),
        (".let P = halt\nP(3)", 2, "takes no arguments"),
        (".let P = here: halt\nP", 1, "no label"),
        (".let n = 1\nn: halt", 2, "no label can have it"),
        (".let P = while>0(GBP,1,halt\n.output dl.1", 1, "'while>0' has no '\\)'"),
        ("GBP := 0\n(GBP,2) := n", 2, "--let n=30"),
        ("halt ';' Partition ';' halt", 1, "gets its name from .let"),
        ("while=0(GBP,1,halt)", 1, "no macro 'while=0'; it has while<0"),
        ("while>0(GBP,1,halt,halt)", 1, "takes 1 program"),
        ("if>0(GBP,1,)", 1, "expected a program for if>0"),
        ("stop (GBP:=0) ';' halt", 1, "binds more tightly"),
        ("halt\nstop", 2, "no program after it"),
        (".machine SCM\nwhile>0(dl.0,1,halt)", 2, "macros are for SCMPDS"),
        (".format 1\n.print 0 dl.1\nhalt", 1, "says '.format 2'"),
        (".print 1 dl.1\nhalt", 1, "no instruction at 1"),
        ('.print 0 "a\\nb"\nhalt', 1, "shows one line"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_refusals_are_located(text, line, message):
    with pytest.raises(scmvm.LoadError, match=message) as caught:
        load(text)
    assert caught.value.diagnostics[0].line == line


def test_a_name_that_the_file_lacks_is_refused():
    with pytest.raises(scmvm.ArgumentError, match="neither defines nor uses 'm'"):
        load(POWER, lets={"m": 1})


def test_macros_nest_as_deep_as_brackets():
    assert len(load("if>0(GBP,1," * 9000 + "halt" + ")" * 9000).code) == 9001


def test_probes_show_cells_on_arrival_and_read_back():
    program = load("""
        .print again "n:" dl.2 (SBP,-1) -7 array(2, dl.2)
        .print 4 "done"
               SBP := 3
               dl.2 := 2
        again: AddTo(GBP,2,-1)
               (GBP,2) <>0_goto again
               halt""")
    lines = ["n: 2 2 -7 [2, 0]", "n: 1 1 -7 [1]", "done"]
    assert scmvm.run(program, []).printed == lines
    assert scmvm.run(program, [], max_steps=2).printed == lines[:1]
    assert str(program).startswith(".format 2") and load(str(program)) == program


def test_an_array_too_long_to_print_meets_the_memory_limit():
    assert scmvm.run(load(f".print 0 array(0,{10**30})\nhalt"), []).status == "memory-limit"
