"""What only a process of its own can show."""

import os
import signal
import subprocess
import sys

from tests.systems import posix_only

PDSC = [sys.executable, "-m", "pdsc"]


def test_running_an_object_file_imports_no_heavy_library(folder):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "pdsc", "run", "double.scmpds", "4"],
        capture_output=True,
        text=True,
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert done.stdout == "8\n"
    assert "scmvm" in imported
    assert not imported & {"ply", "networkx", "llvmlite", "rich", "gmpy2", "dataclasses", "json"}


def test_the_language_server_ends_with_its_input():
    done = subprocess.run([*PDSC, "lsp", "--stdio"], input=b"no header\n", capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")


def test_without_docstrings_or_asserts_and_with_the_lowest_digit_limit(folder):
    command = [sys.executable, "-OO", "-X", "int_max_str_digits=640", "-m", "pdsc"]
    done = subprocess.run([*command, "run", "square.pds", "1" + "0" * 700], capture_output=True)
    assert (done.stdout.splitlines(), done.stderr) == ([b"1" + b"0" * 1400], b"")


@posix_only
def test_a_closed_pipe_is_quiet(folder):
    reader, writer = os.pipe()
    os.close(reader)
    for words in (["run", "double.scmpds", "4"], ["double.scmpds"], ["--help"]):
        done = subprocess.run([*PDSC, *words], stdout=writer, stderr=subprocess.PIPE)
        assert (done.returncode, done.stderr) == (141, b"")
    os.close(writer)


@posix_only
def test_ctrl_c(folder):
    (folder / "spin.scm").write_text("goto 0")
    with subprocess.Popen(
        [*PDSC, "run", "spin.scm", "--emit", "asm"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        err = process.stderr.read()
    assert process.returncode == 130
    assert err.endswith(b"pdsc: interrupted\n")
    assert b"Traceback" not in err


def test_object_files_are_utf8_whatever_the_locale(folder):
    (folder / "t.scm").write_text(".input größe dl.0\nhalt", "utf-8")
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*PDSC, "t.scm"], capture_output=True, env=environment)
    assert ".input größe dl.0".encode() in done.stdout


@posix_only
def test_endless_printing_ends_when_its_pipe_closes(folder):
    (folder / "t.pds").write_text("proc main() { var i; while true { i += 1; print(i); } }")
    with subprocess.Popen(
        [*PDSC, "run", "t.pds", "--max-memory", "1M"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
    ) as process:
        lines = [process.stdout.readline() for _ in range(100_000)]
        process.stdout.close()
        assert (lines[-1], process.stderr.read()) == (b"100000\n", b"")
    assert process.returncode == 141


def test_without_the_resource_module(folder):
    script = "import sys; sys.modules['resource'] = None; from pdsc.cli.main import main; main()"
    command = [sys.executable, "-c", script, "run", "fact.pds", "5"]
    assert subprocess.check_output(command, text=True) == "120\n"
