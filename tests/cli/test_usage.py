import sys

import pytest

from pdsc.cli.commands import run
from pdsc.cli.main import COMMANDS
from pdsc.cli.options import size
from tests.systems import posix_only


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rnu fact.pds 1", "did you mean 'run'?"),
        ("fact.pds 10", "pdsc run fact.pds"),
        ("run", "required: FILE"),
        ("run double.scmpds", "main(n) takes 1 argument, but none was given"),
        ("run double.scmpds 1 -v", "'-v' is not an option"),
        ("run double.scmpds 1.5", "argument n of main(n): expected a whole number, not '1.5'"),
        ("run double.scmpds 1,000", "group digits with _"),
        ("run double.scmpds [1]", "which is an array"),
        ("run echo.scmpds 1 2", "main(a[]) takes 1 argument, but 2 were given; write an array as"),
        ("run echo.scmpds 1", "expected an array such as [3,1,2]"),
        ("run echo.scmpds [1,x]", "'x' is not a whole number"),
        ("run - @-", "only one file can come from standard input"),
        ("run double.scmpds 1 --stat", "did you mean '--stats'?"),
        ("run double.scmpds 1 -json", "did you mean '--json'?"),
        ("run double.scmpds 1 --engine nativ", "did you mean 'native'?"),
        ("run double.scmpds 1 --max-steps -1", "expected 0 or more"),
        ("run double.scmpds 1 --max-steps", "--max-steps needs a value"),
        ("run double.scmpds 1 --max-memory lots", "such as 64M"),
        ("run double.scmpds 1 --set dl.9", "such as dl.9=12"),
        ("run double.scmpds 1 --show 9", "such as dl.9"),
        ("run double.scmpds 1 --start top", "a position from 0 up or a label"),
        ("run double.scmpds 1 --ring Q", "--ring is for SCM(R)"),
        ("run square.pds 1 --ring Z7", "write Z/7"),
        ("run square.pds y --ring Z[x]", "write one like x^2+1"),
        ("square.pds -O3", "is not one of 0, 1, 2"),
        ("square.pds --ring Q -o x.scm", "needs --target scm-ring"),
        ("square.pds --target scm -o x.scmpds", "name it .scm"),
        ("square.pds -o x.pds", "a .pds file holds source"),
        ("double.scmpds -o x.scm", "only a .pds file can be compiled"),
        ("double.scmpds --emit ir", "needs a .pds file"),
        ("double.scmpds --emit passes", "needs a .pds file"),
        ("lsp fact.pds", "See `pdsc lsp --help`"),
    ],
)
def test_wrong_usage(pdsc, line, message):
    status, out, err = pdsc(line)
    assert (status, out) == (2, "")
    assert err.startswith("pdsc: error: ")
    assert message in err


def test_files_that_cannot_be_read(pdsc):
    assert pdsc("run fcat.pds") == (
        1,
        "",
        "fcat.pds: error: no such file; did you mean 'fact.pds'?\n",
    )


@posix_only
def test_folders_and_endless_devices_are_refused(pdsc):
    assert pdsc("run .") == (1, "", ".: error: cannot read it: it is a folder\n")
    assert "too large" in pdsc("run /dev/zero").err


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example(pdsc, command):
    status, out, _ = pdsc(command, "--help")
    assert status == 0
    assert "pdsc " in out.lower().rpartition("example")[2]
    assert pdsc("help", command).out == out


def test_the_overview(pdsc):
    assert pdsc().status == 2
    assert all(command in pdsc("--help").out for command in COMMANDS)
    assert pdsc("--version").out.startswith("pdsc ")


def test_sizes():
    assert [size(word) for word in ("100", "64k", "64MiB", "1.5G")] == [
        100,
        2**16,
        2**26,
        3 * 2**29,
    ]


def test_colour_needs_a_terminal_and_consent(pdsc, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    assert "\x1b[" not in pdsc("run missing.scm").err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "\x1b[" in pdsc("run missing.scm").err
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b[" not in pdsc("run missing.scm").err


def test_a_fault_of_our_own_is_not_a_traceback(pdsc, monkeypatch):
    monkeypatch.delenv("PDSC_TRACEBACK", raising=False)
    monkeypatch.setattr(run, "execute", lambda options: {}["key"])
    status, _, err = pdsc("run double.scmpds 1")
    assert status == 70
    assert err.startswith("pdsc: error: internal error (KeyError: 'key')")
