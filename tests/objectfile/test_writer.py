from scmvm import Program, load
from scmvm.contents import Input, Trap
from scmvm.debuginfo import DebugInfo, Origin, Place, Procedure, Variable
from scmvm.machines import scmpds
from scmvm.machines.model import HALT
from scmvm.objectfile.graph import format_graph

PROGRAM = Program(
    scmpds.SCMPDS,
    (
        scmpds.SET(1, 1),
        scmpds.SAVE(1, 1),
        scmpds.GO(2),
        HALT(),
        scmpds.JNE(1, 0, -1),
        scmpds.RET(1),
    ),
    inputs=(Input("n", 2),),
    traps={3: Trap("assert", "n > 0")},
    labels={"failed": 3, "f": 4},
    debug=DebugInfo(
        "f.pds",
        ("proc f(n) {", '  assert n > 0; // "\x1b[2J"', "}"),
        {0: Origin(0, ""), 4: Origin(2, "f"), 5: Origin(2, "f")},
        (Procedure("f", 4, 6, framed=True),),
        (),
        (Variable("n", "f", 4, 6, Place(2, in_frame=True)),),
    ),
)

LISTING = r""".format 1
.machine SCMPDS
.input n dl.2

    SBP := 1
    saveIC(SBP,RetIC)
    goto f
failed:
    halt

f:
  :: 2| assert n > 0; // "�[2J"
    (SBP,RetSP) <>0_goto failed
    return SBP

.trap failed assert "n > 0"

:: For the debugger and the profiler. The rest never changes a run.
.source "f.pds" 6
.text "proc f(n) {" "  assert n > 0; // \"\u001b[2J\"" "}"
.origin 0 "" 0
.origin 4 f 2*2
.procedure f 4 6 framed
.variable n f 4 6 (SBP,2)
"""


def test_a_listing():
    assert str(PROGRAM) == LISTING
    assert load(LISTING) == PROGRAM


def test_an_edited_listing_runs_but_loses_its_stale_positions():
    edited = load(LISTING.replace("    goto f\n", "    goto f\n    halt\n"))
    assert edited.code[2] == scmpds.GO(3)
    assert list(edited.traps) == [4]
    assert edited.debug is None


def test_the_graph_has_an_arrow_for_each_way_out_of_a_block():
    arrows = [line.strip() for line in format_graph(PROGRAM).splitlines() if "->" in line]
    assert arrows == [
        'p0 -> p4 [label="call"];',
        'p0 -> p3 [label="return", style=dashed];',
        'p4 -> p3 [label="yes"];',
        'p4 -> p5 [label="no"];',
    ]
