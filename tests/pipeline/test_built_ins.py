"""Each row of frontend/built_ins.py must mean the same in every part that gives it a meaning."""

from itertools import product

import pytest

import pdsc
import scmvm
from pdsc.frontend import analyse
from pdsc.frontend.built_ins import BUILT_INS
from pdsc.interpreter import Interpreter
from pdsc.prove.proof import Proof

each_built_in = pytest.mark.parametrize("name", BUILT_INS)


def cases(name):
    built_in = BUILT_INS[name]
    for args in product((-7, 0, 3), repeat=built_in.arguments):
        yield args, built_in.value(*args)


def program(name, clauses=""):
    names = ", ".join(f"x{place}" for place in range(BUILT_INS[name].arguments))
    return f"proc main({names}) {clauses} {{ return {name}({names}); }}"


@each_built_in
def test_the_interpreter(name):
    interpreter = Interpreter(analyse(program(name)))
    for args, value in cases(name):
        assert list(interpreter.run(args).results) == [value]


@each_built_in
def test_compiled_code(name):
    code = pdsc.compile_source(program(name))
    for args, value in cases(name):
        assert scmvm.run(code, args).results == [value]


@each_built_in
def test_the_prover(name):
    pytest.importorskip("z3")
    clauses = []
    for args, value in cases(name):
        premise = " and ".join(f"x{place} == {each}" for place, each in enumerate(args))
        clauses.append(f"ensures {premise} ==> result == {value}")
    proof = Proof(analyse(program(name, " ".join(clauses))))
    proof.attempt()
    assert proof.verdict == "proved"
