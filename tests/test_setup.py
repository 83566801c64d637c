import runpy
from pathlib import Path

import pytest
from packaging.requirements import Requirement

dependencies = runpy.run_path(str(Path(__file__).parents[1] / "setup.py"))["dependencies"]


@pytest.mark.parametrize(
    ("system", "machine", "is_64_bit", "is_musl", "expected"),
    [
        ("linux", "x86_64", True, False, {"llvmlite", "gmpy2", "z3-solver", "python-flint"}),
        ("linux", "x86_64", True, True, {"gmpy2"}),
        ("linux", "x86_64", False, False, set()),
        ("linux", "riscv64", True, False, set()),
        ("win32", "AMD64", True, False, {"llvmlite", "gmpy2", "z3-solver", "python-flint"}),
        ("win32", "AMD64", False, False, set()),
        ("darwin", "arm64", True, False, {"llvmlite", "gmpy2", "z3-solver", "python-flint"}),
        ("darwin", "x86_64", True, False, {"gmpy2", "z3-solver", "python-flint"}),
    ],
)
def test_only_what_has_a_wheel_is_asked_for(system, machine, is_64_bit, is_musl, expected):
    host = {
        "sys_platform": system,
        "platform_machine": machine,
        "platform_python_implementation": "CPython",
    }
    asked = map(Requirement, dependencies(is_64_bit, is_musl))
    assert {each.name for each in asked if each.marker and each.marker.evaluate(host)} == expected
