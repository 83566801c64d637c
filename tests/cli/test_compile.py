import os
import shutil

import pytest

from pdsc import compile_source
from scmvm import load
from tests.systems import posix_only


@pytest.mark.parametrize(
    ("output", "content"),
    [
        ("x.scm", ".machine SCM\n"),
        ("X.SCMPDS", ".machine SCMPDS\n"),
        ("x.scmring", ".machine SCM(Z)\n"),
        ("x.txt", ".machine SCM\n"),
        ("x.ir", "main"),
        ("x.dot", "digraph"),
        ("x.miz", "environ"),
    ],
)
def test_the_extension_picks_the_output(pdsc, folder, output, content):
    assert pdsc("square.pds", "-o", output) == (0, "", "")
    assert content in (folder / output).read_text()


def test_standard_output_holds_what_the_library_gives(pdsc, folder):
    program = compile_source((folder / "fact.pds").read_text(), opt=1, name="fact.pds")
    for output in ("", "-o -", "-o /dev/stdout"):
        assert load(pdsc(f"fact.pds -O1 {output}").out) == program


def test_object_files_convert(pdsc):
    assert "environ" in pdsc("double.scmpds --emit mizar").out
    assert "AddTo(GBP,2,GBP,2)" in pdsc("double.scmpds --emit cfg").out


def test_a_name_that_mizar_would_refuse(pdsc):
    assert "warning: Mizar takes only" in pdsc("double.scmpds -o my-run.miz").err


def test_a_compiled_ring_program_runs_over_another_ring(pdsc):
    pdsc("square.pds --ring Z/7 -o x.scmring")
    assert pdsc("run x.scmring 3").out == "2\n"
    assert pdsc("run x.scmring 1+i --ring Z[i]").out == "2i\n"


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
@pytest.mark.parametrize("file", ["fact.pds", "double.scmpds"])
def test_drawing(pdsc, folder, file):
    assert pdsc(f"{file} --emit cfg -o x.svg").status == 0
    assert "<svg" in (folder / "x.svg").read_text()


def test_drawing_without_graphviz(pdsc, folder, monkeypatch):
    monkeypatch.setenv("PATH", str(folder))
    status, _, err = pdsc("fact.pds -o x.svg")
    assert status == 1
    assert "apt install graphviz" in err
    assert not (folder / "x.svg").exists()


def test_warnings_go_to_standard_error(pdsc):
    status, out, err = pdsc("-", stdin=b"proc main() { var unused = 1; }")
    assert status == 0
    assert out.startswith(".format 1")
    assert err.startswith("<stdin>:1:19: warning:")


def test_a_failed_compile_leaves_the_output_alone(pdsc, folder):
    (folder / "x.scm").write_text("precious")
    status, _, err = pdsc("fact.pds -o x.scm")
    assert status == 1
    assert err.startswith("fact.pds:")
    assert (folder / "x.scm").read_text() == "precious"


def test_a_failed_write_leaves_nothing_behind(pdsc, folder, monkeypatch):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    (folder / "x.scmpds").write_text("precious")
    before = sorted(folder.iterdir())
    monkeypatch.setattr(os, "replace", refuse)
    assert "no space left" in pdsc("double.scmpds -o x.scmpds").err
    assert sorted(folder.iterdir()) == before
    assert (folder / "x.scmpds").read_text() == "precious"


@pytest.mark.parametrize("alias", [None, pytest.param(os.symlink, marks=posix_only), os.link])
def test_the_input_is_never_overwritten(pdsc, folder, alias):
    text = (folder / "double.scmpds").read_text()
    if alias:
        alias("double.scmpds", "other")
    status, _, err = pdsc("double.scmpds", "-o", "other" if alias else "./double.scmpds")
    assert status == 2
    assert "would overwrite the input" in err
    assert (folder / "double.scmpds").read_text() == text


@posix_only
def test_links_modes_and_devices_survive(pdsc, folder):
    real = folder / "real"
    real.touch(0o600)
    (folder / "link").symlink_to(real)
    os.mkfifo("pipe")
    reader = os.open("pipe", os.O_RDONLY | os.O_NONBLOCK)
    assert pdsc("double.scmpds -o link").status == pdsc("double.scmpds -o pipe").status == 0
    assert (folder / "link").is_symlink()
    assert real.stat().st_mode & 0o777 == 0o600
    assert os.read(reader, 1000) == real.read_bytes() != b""
    os.close(reader)


def test_places_that_cannot_be_written(pdsc):
    assert "its folder does not exist" in pdsc("double.scmpds -o nowhere/x.scmpds").err
    assert "it is a folder" in pdsc("double.scmpds -o .").err


def test_the_ir_is_shown_for_a_program_whose_arrays_must_move_up(pdsc, folder):
    text = f"proc main(a[]) {{ var {', '.join(f'_v{i}' for i in range(400))}; return a[0]; }}"
    (folder / "wide.pds").write_text(text)
    heap = compile_source(text, opt=0).heap.start
    assert heap > 400
    status, out, err = pdsc("wide.pds -O0 --emit ir")
    assert (status, err) == (0, "")
    assert f"= 0 + {heap}\n" in out
