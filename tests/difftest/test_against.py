import json
from pathlib import Path

import pytest

SOURCE = "proc main(x, y) { if x > y { return x; } return y; }"
HEADER = ".input x dl.0\n.input y dl.1\n.output dl.0\n"
RIGHT = "dl.2 := dl.0\nSubFrom(dl.2,dl.1)\ndl.2 >0_goto 4\ndl.0 := dl.1\nhalt\n"


def against(pdsc, code, *words, source=SOURCE, name="mine.scm"):
    Path("task.pds").write_text(source)
    Path(name).write_text(code)
    return pdsc("diff", "task.pds", "--against", name, *words)


def test_right_code(pdsc):
    status, out = against(pdsc, HEADER + RIGHT)
    assert status == 0 and "on 200 inputs" in out


def test_the_smallest_failing_input(pdsc):
    source = "proc main(x, y) { if x > y or y > 36 { return x; } return y; }"
    status, out = against(pdsc, HEADER + RIGHT, "--json", source=source)
    assert (status, json.loads(out)["finding"]["args"]) == (5, [0, 37])


def test_the_smallest_failing_array(pdsc):
    pdsc("merge_sort.pds", "-o", "sort.scmpds")
    Path("idle.pds").write_text("proc main(values[]) {}")
    status, out = pdsc("diff", "idle.pds", "--against", "sort.scmpds")
    assert status == 5 and "smallest failing input: [1,0]" in out


def test_relying_on_zeros(pdsc):
    code = HEADER + RIGHT.replace("dl.2 := dl.0", "AddTo(dl.2,dl.0)")
    status, out = against(pdsc, code)
    assert status == 5 and "reads dl.2, which nothing has set" in out and "--zeroed" in out
    assert against(pdsc, code, "--zeroed")[0] == 0


def test_preconditions(pdsc):
    source = "proc main(x, y) { assert x >= y; return x; }"
    assert against(pdsc, HEADER + "halt", source=source)[0] == 5
    assert against(pdsc, HEADER + "halt", "--skip-traps", source=source)[0] == 0


@pytest.mark.parametrize(("x", "status"), [("0", 5), (str(2**63), 4)])
def test_running_on_is_a_fault_only_on_modest_input(pdsc, x, status):
    assert against(pdsc, HEADER + "goto 0", x, "0")[0] == status


def test_the_objects_ring_is_used(pdsc):
    code = f".machine SCM(M2(Z))\n{HEADER}MultBy(dl.0,dl.1)\nhalt"
    for product, status in ("x * y", 0), ("y * x", 5):
        source = f"proc main(x, y) {{ return {product}; }}"
        assert against(pdsc, code, source=source, name="mine.scmring")[0] == status


def test_other_inputs_than_mains(pdsc):
    status, out = against(pdsc, ".input x dl.0\nhalt")
    assert status == 2 and "main takes (x, y)" in out
