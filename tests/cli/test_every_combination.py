"""No command fails within, whatever the machine, the ring and the kind of output."""

import pytest

RINGS = ["Z", "Z/2", "Z/7", "Q", "Z[i]", "Z[x]", "Z/2[x]", "M2(Z)"]
MACHINES = [["--target", "scm"], ["--target", "scmpds"], *(["--ring", ring] for ring in RINGS)]
SOURCE = """
var g = 12;
proc f(x) { g -= 1; return x * 3 - g; }
proc main(x) { print("x", x, 5); assert x != 9; return f(x + 1) + f(-2); }
"""


@pytest.mark.parametrize("machine", MACHINES, ids=lambda words: words[1])
@pytest.mark.parametrize("opt", ["-O0", "-O2"])
def test_every_command_and_kind(pdsc, folder, machine, opt):
    (folder / "t.pds").write_text(SOURCE)
    assert pdsc("t.pds", *machine, opt, "-o", "t.code").status == 0
    expected = pdsc("run", "t.pds", "0", *machine, "-O1").out
    for file in ["t.pds", *machine, opt], ["t.code"]:
        for kind in "asm", "ir", "passes", "cfg", "mizar":
            refused = 2 if kind in ("ir", "passes") and file == ["t.code"] else 0
            assert pdsc(*file, "--emit", kind).status == refused
            assert pdsc("run", *file, "0", "--emit", kind).status == refused
        for flag in "--stats", "--profile", "--trace", "--fill=3", "--engine=reference":
            assert pdsc("run", *file, "0", flag)[:2] == (0, expected)
        assert pdsc("run", *file, "9", "--json").status == 3
        assert pdsc("trace", *file, "0").status == 0
        session = pdsc("debug", *file, "0", stdin=b"display 1+1\nnext\ninfo locals\nc\n")
        assert session.status == 0 and expected.split("\n")[0] in session.out
        assert pdsc("certify", *file, "0").status == ("--ring" in machine)
    ring = machine if "--ring" in machine else []
    assert pdsc("diff", "t.pds", "0", *ring, "--against", "t.code").status == 0
    if opt == "-O2":
        assert pdsc("diff", "t.pds", "0", *ring).status == 0
        assert pdsc("fuzz", "--count", "1", "--jobs", "1", *ring).status == 0
