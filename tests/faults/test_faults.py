"""The whole hunt takes minutes, and is `python -m tests.faults`. These keep it in working order."""

import ast
import shlex

import pytest

from tests.faults.catalogue import FAULTS, ROOT
from tests.faults.hunt import faulty_pdsc, hunt


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.name)
def test_the_fault_still_fits_the_code(fault):
    text = (ROOT / fault.file).read_text("utf-8")
    assert len(fault.places_in(text)) == 1, "the code has changed: restate the fault for it"
    meaning = (lambda code: ast.dump(ast.parse(code))) if fault.file.suffix == ".py" else str.split
    assert meaning(fault.applied_to(text)) != meaning(text)


def test_a_fault_is_found_shrunk_blamed_and_reproduced(tmp_path):
    (fault,) = (each for each in FAULTS if each.name == "a range proof is off by one")
    _, finding = hunt(fault, folder=tmp_path)
    assert finding["culprit"] == "the pass 'bounds checks'"
    assert (tmp_path / finding["file"]).read_text("utf-8") == finding["source"]
    assert finding["source"].count("\n") <= 12

    again = faulty_pdsc(fault, tmp_path, *shlex.split(finding["command"])[1:])
    assert again.returncode == 5
    assert "at fault: the pass 'bounds checks'" in again.stdout
