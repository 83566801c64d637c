"""`python -m tests.prove.contracts`: what is proved of a generated contract must hold in runs.

The functions are partial, recursive and mutually recursive, and stand in every kind of clause. The
pieces are few and small, so that a function is often proved, and a claim about it nearly true.
"""

import sys
from itertools import product
from random import Random

from pdsc.frontend import analyse
from pdsc.interpreter import Interpreter
from pdsc.prove.discharge import QUICK
from pdsc.prove.proof import Proof
from tests.campaigns import run_campaign

SIGNS = ("<", "<=", "==", "!=", ">=", ">")
NUMBERS = (0, 1, -1, 2, -2, 3, 4, 5, -5, 7)
ARRAYS = ([], [0], [2], [1, 2], [2, -1], [3, 3, 1])
BY_INDUCTION = ("power(2, {n}) > {n}", "factorial({n}) >= {n}", "fib({n} + 1) >= {n}")
ENDS_WELL = ("ok", "excluded", "step-limit", "memory-limit")


class Writer:
    def __init__(self, seed):
        self.random = Random(f"contract {seed}")
        self.names = ["f", "g", "h"][: self.random.choice((1, 1, 2, 2, 3))]
        self.with_array = self.chance(0.25)
        self.with_library = seed % 3 == 2  # and lemmas, claims and named conditions
        # One wrong function leaves all unproved, so half the programs take risks only in main.
        self.is_careful = seed % 4 in (0, 3)
        self.promises = []  # what the contracts say, with {n} for an argument

    def chance(self, odds):
        return self.random.random() < odds

    def pick(self, *choices):
        return self.random.choice(choices)

    def call(self, argument, name=None):
        name = name or self.pick(*self.names)
        return f"{name}(a, {argument})" if self.with_array else f"{name}({argument})"

    def test(self):
        return f"{{n}} {self.pick(*SIGNS)} {self.pick(0, 0, 0, 1, 2)}"

    def number(self):
        if self.with_array and self.chance(0.4):
            return self.pick("a[{n}]", "a[0]", "len(a)", "a[{n} - 1]")
        return self.pick("{n}", "{n}", "0", "1", "{n} + 1", "-{n}", "2 * {n}")

    def any_call(self):
        return self.call(self.pick("{n}", "{n}", "{n} - 1", "{n} + 1", "0", "1", "-1"))

    def condition(self):
        """It may name any function."""
        kind = self.pick("test", "call", "call", "either", "quantified")
        if self.with_library and self.chance(0.5):
            return self.library_condition()
        if kind == "test":
            return self.test()
        if kind == "either":
            return f"({self.test()} {self.pick('or', 'and', '==>')} {self.condition()})"
        if kind == "quantified":
            claim = f"{self.call('k')} {self.pick(*SIGNS)} {self.pick('0', 'k')}"
            return f"({self.pick('forall', 'exists')} k in {self.pick(-1, 0, 1)}..{{n}}: {claim})"
        return f"{self.any_call()} {self.pick(*SIGNS)} {self.pick(self.number, self.any_call)()}"

    def library_number(self):
        x, y = (self.pick("{n}", "{n}", "{n} - 1", "{n} + 1", "{n} / 2", "2", "0") for _ in "xy")
        if self.with_array and self.chance(0.6):
            return self.pick("sum(a)", f"sum(a, 0, {x})", f"sum(a, {x}, {y})", f"a[{x}]")
        name = self.pick("gcd", "power", "fib", "fusc", "factorial")
        return f"{name}({x}, {y})" if name in ("gcd", "power") else f"{name}({x})"

    def multiset(self):
        cut = self.pick("{n}", "{n}", "{n} + 1", "1")
        ranges = f"multiset(a, 0, {cut})", f"multiset(a, {cut}, len(a))"
        return self.pick("multiset(a)", *ranges, " + ".join(ranges), f"multiset(a[{cut}])")

    def library_condition(self):
        kind = self.pick("numbers", "numbers", "chain", "multisets", "lemma", "named")
        if kind == "multisets" and self.with_array:
            return f"{self.multiset()} {self.pick('==', '==', '!=')} {self.multiset()}"
        if kind == "chain":
            return f"0 <= {self.library_number()} {self.pick('<', '<=')} {self.library_number()}"
        if kind in ("lemma", "named"):
            return self.call(self.pick("{n}", "{n} - 1", "1"), kind)
        return f"{self.library_number()} {self.pick(*SIGNS)} {self.library_number()}"

    def lemma(self):
        inner = self.call(self.pick("{n} - 1", "{n} - 1", "{n}", "{n} + 1"), "lemma")
        step = self.pick(
            f"{inner};",
            f"claim {inner};",
            f"claim forall k in 0..{self.pick('{n}', '{n} + 1')}: {self.call('k', 'lemma')};",
            f"assert {self.test()};",
            "",
        )
        requires, ensures = self.pick("{n} >= 0", "true", self.test()), self.claim()
        if self.is_careful:
            down = self.call("{n} - 1", "lemma")
            step = self.pick(f"{down};", f"claim {down};")
            requires, ensures = "{n} >= 0", self.pick(*BY_INDUCTION)
        self.promises.append(f"({self.call('{n}', 'lemma')} ==> {ensures})")
        body = f"if {{n}} > 0 {{ {step} }}"
        return f"proc lemma({self.parameters()}) requires {requires} ensures {ensures} {{ {body} }}"

    def named_condition(self):
        inner = self.pick(self.call("k", "named"), f"{self.call('k')} >= 0", "fib(k) >= k - 1")
        body = f"forall k in 0..{self.pick('{n}', '{n}', '{n} + 1')}: {inner}"
        if self.is_careful:
            body = f"forall k in 0..{{n}}: {inner}"
        return f"proc named({self.parameters()}) {{ return {body}; }}"

    def parameters(self):
        return "a[], n" if self.with_array else "n"

    def claiming(self):
        return [], f"claim {self.test()} ==> {self.call('n', 'lemma')}; claim {self.claim()};"

    def storing(self):
        index = self.pick("0", "n", "len(a) - 1")
        change = self.pick(f"a[0], a[{index}] = a[{index}], a[0];", f"a[{index}] = a[0];")
        kept = self.pick(self.multiset, self.library_number)()
        return ["requires 0 <= n < len(a)", f"ensures {kept} == old({kept})"], change

    def diverging(self):
        loop = (
            f"while n != 0 decreases * invariant {self.claim()} {{ n = {self.pick(0, 'n / 2')}; }}"
        )
        return [f"ensures result {self.pick(*SIGNS)} 0"], f"{loop} return n;"

    def partial(self, name):
        test, value = self.test(), self.number()
        body = self.pick(
            f"if {test} {{ return {value}; }} assert false;",
            f"assert {test}; return {value};",
            f"if not ({test}) {{ assert false; }} return {value};",
            f"assert {self.any_call()} >= 0; return {value};",
        )
        self.promises.append(f"{self.call('{n}', name)} == {value}")
        return [], self.pick(test, test, f"result == {value}", None), body

    def recursive(self, name):
        inner = self.call(self.pick("{n} - 1", "{n} - 1", "{n} - 1", "{n} / 2", "{n}"))
        if self.chance(0.15):
            inner = self.call(inner)
        step = self.pick(inner, f"{inner} + 1", f"{inner} + {self.number()}", f"1 - {inner}")
        base = self.pick("{n} <= 0", "{n} <= 0", "{n} == 0")
        guard = self.pick("", "", "", f"assert {self.test()}; ")
        body = f"if {base} {{ return {self.pick(0, 1, '{n}')}; }} {guard}return {step};"
        self.promises.append(f"({{n}} > 0 ==> {self.call('{n}', name)} == {step})")
        requires = self.pick([], [], ["requires {n} >= 0"])
        return requires, self.pick("result >= 0", "result <= {n}", "result == {n}", None), body

    def mirrored(self, name):
        """Whether it has a value depends on the values that it has."""
        zero, one = self.call(0, name), self.call(1, name)
        requires = f"requires {{n}} == ({zero} {self.pick(*SIGNS)} {one})"
        self.promises.append(f"{zero} - {one} + 0 * {{n}} == 7")
        return [requires], None, f"return {self.call('1 - {n}', name)} + {self.pick('{n}', 1)};"

    def careful_function(self, name):
        """It ends and meets its contract, but it may lack a value where main takes it for one."""
        test, own = self.test(), self.call("{n}", name)
        if self.chance(0.5):
            value = self.number()
            clauses = self.pick("", f"ensures {test}", f"ensures result == {value}")
            body = f"assert {test}; return {value};"
            self.promises += [test, f"{own} == {value}", f"({test} ==> {own} == {value})"]
        else:
            step = f"{self.call('{n} - 1')} + {self.pick(0, 1, '{n}')}"
            clauses = self.pick("", "", "requires {n} >= 0")
            guard = self.pick("", "", f"assert {test}; ")
            body = f"if {{n}} <= 0 {{ return 0; }} {guard}return {step};"
            self.promises += [f"({{n}} > 0 ==> {own} == {step})", f"({{n}} == 0 ==> {own} == 0)"]
        return f"proc {name}({self.parameters()}) {clauses} {{ {body} }}"

    def function(self, name):
        if self.is_careful:
            return self.careful_function(name)
        shape = self.pick(*[self.partial, self.recursive] * 3, self.mirrored)
        clauses, ensures, body = shape(name)
        if self.chance(0.2):
            clauses.append(f"requires {self.condition()}")
        if self.chance(0.15):
            ensures = self.condition()
        if ensures:
            clauses.append(f"ensures {ensures}")
            self.promises.append(ensures.replace("result", self.call("{n}", name)))
        if self.chance(0.15):
            clauses.append(f"decreases {self.pick('{n}', self.any_call())}")
        return f"proc {name}({self.parameters()}) {' '.join(clauses)} {{ {body} }}"

    def claim(self):
        claim = self.pick(*self.promises, *self.promises, self.condition(), "{n} != 3")
        if self.chance(0.4):
            claim = f"({self.test()} ==> {claim})"
        return claim

    def mention(self):
        """True, but it brings a function's laws into the proof."""
        return f"({{n}} + 1 > {{n}} or {self.any_call()} == {self.any_call()})"

    def main(self):
        clauses = [f"requires {self.pick(self.mention, self.mention, self.condition)()}"]
        if self.is_careful and self.chance(0.5):
            clauses.append(f"requires {self.pick('{n} == 0', '{n} == 1', '0 < {n} <= 2')}")
        if self.chance(0.3):
            clauses.append(f"requires {self.pick(self.test(), '0 <= {n} and {n} < 3')}")
        body = self.pick(self.ensuring, self.ensuring, self.asserting, self.looping, self.calling)
        if self.with_library and self.chance(0.6):
            body = self.pick(self.claiming, self.storing if self.with_array else self.diverging)
        more, statements = body()
        return f"proc main({self.parameters()}) {' '.join(clauses + more)} {{ {statements} }}"

    def ensuring(self):
        return [f"ensures {self.claim()}"], "return n;"

    def asserting(self):
        return [], f"assert {self.test()};"

    def calling(self):
        body = f"if {self.test()} {{ return {self.any_call()}; }} return 0;"
        return [f"ensures {self.claim()}"], body

    def looping(self):
        invariant = self.claim().replace("{n}", "i")
        measure = self.pick("n - i", "n - i", f"n - {self.call('i')}", self.call("n - i"))
        step = self.pick("i += 1;", "i += 1;", "if i != 2 { i += 1; }")
        loop = f"while i < n invariant {invariant} decreases {measure} {{ {step} }}"
        return [], f"var i = 0; {loop}"

    def program(self):
        procedures = [self.function(name) for name in self.names]
        if self.with_library:
            procedures += [self.lemma(), self.named_condition()]
        procedures.append(self.main())
        return "\n".join(procedures).replace("{n}", "n") + "\n"


def failing_run(module, with_array):
    interpreter = Interpreter(module)
    inputs = product(ARRAYS, NUMBERS) if with_array else product(NUMBERS)
    for args in inputs:
        result = interpreter.run(args, 3000, 64 << 20, 4096)
        may_run_on = "decreases *" in "".join(module.source_lines)
        if result.status not in ENDS_WELL or (result.is_endless and not may_run_on):
            return f"{result.status} on {args}"
    return None


def judged(seed):
    writer = Writer(seed)
    text = writer.program()
    module = analyse(text)
    try:
        failure = failing_run(module, writer.with_array)
        proof = Proof(module)
        proof.discharge(QUICK)  # the later steps mostly look for inputs, which is slow
    except Exception as crash:
        return "crashed", f"{crash!r} on\n{text}"
    if proof.verdict == "proved" and failure:
        return "proved", f"proved, but the interpreter gives {failure}:\n{text}"
    if proof.verdict == "proved":
        return "proved", None
    return "not proved, and wrong" if failure else "not proved", None


if __name__ == "__main__":
    sys.exit(run_campaign(judged, __doc__))
