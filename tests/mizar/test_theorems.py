"""`pdsc prove -o`. With the verifier on PATH, UPDATE_EXPECTED=1 records what it accepts."""

import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path
from random import Random
from statistics import geometric_mean

import pytest

import scmvm
from pdsc import compile_source
from pdsc.difftest.endings import ending_of_outcome, ending_of_result
from pdsc.frontend import analyse
from pdsc.interpreter import Interpreter
from pdsc.mizar.layout import wrap
from pdsc.mizar.program.terms import SCMPDS, instruction_terms
from pdsc.mizar.theorem import library, prelude
from pdsc.mizar.theorem.article import article_about, article_for
from pdsc.mizar.walk.marked import Marked
from pdsc.mizar.walk.marking import compile_for_proof
from pdsc.prove.proof import Proof
from scmvm.machines import effects, scmpds
from tests.mizar.records import digest, is_recorded, record, recorded
from tests.prove.mutation import EXAMPLES, RIGHT

pytest.importorskip("z3")

DOES_NOT_FOLLOW, NOT_THE_THESIS = "4", "51"  # the verifier's codes
LIBRARY = sorted((EXAMPLES[0].parents[1] / "library").glob("*.pds"))
PROGRAMS = [*RIGHT, *LIBRARY, *sorted((Path(__file__).parent / "programs").glob("*.pds"))]
SLOW_TO_WRITE = {"fusc", "quicksort", "rotate_by_reversal"}  # as long as all the others together
SHUFFLED = [7 * i % 31 for i in range(30)]
INPUTS = {
    "bezout": [832040, 514229],
    "binary_search": [list(range(100)), 37],
    "euclid": [832040, 514229],
    "fact": [20],
    "fib": [20],
    "fusc": [1000003],
    "insertion_sort": [SHUFFLED],
    "long_division": [1000003, 7],
    "maximum": [SHUFFLED],
    "mccarthy": [5],
    "square_root": [10000],
    "sum": [100],
}
needs_verifier = pytest.mark.skipif(
    not (shutil.which("accom") and shutil.which("verifier")),
    reason="Mizar's accom and verifier are not on PATH",
)


def name_of(path):
    return f"{path.parent.name}.{path.stem}"


# The prover's own tests may add a program where there is no verifier.
RECORDED = [each for each in PROGRAMS if each.parent.name != "proved" or is_recorded(name_of(each))]


def each_of(paths):
    return pytest.mark.parametrize("path", paths, ids=name_of)


@cache
def proof_of(path):
    proof = Proof(analyse(path.read_text("utf-8"), path.name))
    proof.attempt()
    assert proof.verdict == "proved"
    return proof


@cache
def article(path):
    """From a fresh compile."""
    return article_for(proof_of(path))


@cache
def replay(path):
    """The proof and the code as they were recorded, and the digest of the accepted article."""
    proof = Proof(analyse(path.read_text("utf-8"), path.name))
    return proof, *recorded(name_of(path), proof)


def errors_in(text, folder):
    """Each has a line, a column and a code."""
    (folder / "theorem.miz").write_text(text)
    for tool in "accom", "verifier":
        done = subprocess.run([tool, "theorem.miz"], cwd=folder, capture_output=True)
    return (folder / "theorem.err").read_text() or ("it crashed" if done.returncode else "")


def codes_in(text, folder):
    return {line.split()[-1] for line in errors_in(wrap(text), folder).splitlines()}


@needs_verifier
@each_of(PROGRAMS)
def test_the_verifier_accepts(path, tmp_path):
    assert errors_in(article(path).text, tmp_path) == ""
    if os.environ.get("UPDATE_EXPECTED"):
        record(name_of(path), proof_of(path), article(path))


@needs_verifier
@each_of(EXAMPLES)
def test_the_verifier_rejects_another_postcondition_or_instruction(path, tmp_path):
    text = article(path).text
    end = text.rindex("\nproof\n")
    body = text[:end].removesuffix(")")
    assert codes_in(f"{body} + 1{text[len(body) :]}", tmp_path) == {NOT_THE_THESIS}
    # Wherever the article spells it, so that only a step of the run can be wrong.
    terms = instruction_terms(article(path).program)
    term = next(each for each in terms if each.startswith(("AddTo", "SubFrom", "MultBy", "Divide")))
    other = re.sub(r"\d+(?=\D*$)", lambda found: str(int(found[0]) + 1), term)
    changed = re.sub(r"\s+".join(map(re.escape, term.split())), other, text)
    assert codes_in(changed, tmp_path) == {DOES_NOT_FOLLOW}


@needs_verifier
def test_the_verifier_rejects_a_sort_that_drops_an_element(tmp_path):
    done = article(LIBRARY[0].with_stem("insertion_sort"))
    # Without the swap's second store, one element is there twice.
    stores = []
    for position, term in enumerate(instruction_terms(done.program)):
        written = effects.writes(done.program.code[position].effect_at(position))
        if any(cell.base not in (None, scmpds.GBP) for cell in written):
            stores.append(term)
    changed = re.sub(r"\s+".join(map(re.escape, stores[-1].split())), "(goto 1)", done.text)
    assert codes_in(changed, tmp_path) == {DOES_NOT_FOLLOW}


def last_theorem(path):
    proof, code, _ = replay(path)
    text = article_about(proof, code).text
    return " ".join(text.rpartition("\ntheorem\n")[2].partition("\nproof\n")[0].split())


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("fact", ["n being Nat", "result = n!"]),
        ("euclid", ["result = x gcd y"]),
        ("fib", ["result = Fib n"]),
        ("sum", ["f is_FinSequence_on s,99", "result = Sum f"]),
        ("insertion_sort", ["f,g are_fiberwise_equipotent & g is_non_decreasing_on 1,lenA"]),
    ],
)
def test_the_last_theorem_is_in_the_librarys_words(name, words):
    theorem = last_theorem(LIBRARY[0].with_stem(name))
    assert [each for each in words if each not in theorem] == []
    assert "Function of" not in theorem


@pytest.mark.skipif(not shutil.which("exporter"), reason="Mizar's exporter is not on PATH")
def test_one_article_cites_two(tmp_path):
    (tmp_path / "prel").mkdir()
    claims = []
    for name in "fact", "sum":
        path = LIBRARY[0].with_stem(name)
        text = article(path).text
        (tmp_path / f"my{name}.miz").write_text(text)
        for tool in "accom", "exporter", "transfer":
            subprocess.run([tool, f"my{name}"], cwd=tmp_path, capture_output=True, check=True)
        number = len(re.findall(r"(?m)^theorem\b", text))
        statement = text.rpartition("\ntheorem\n")[2].partition("\nproof\n")[0]
        claims.append(f"{statement}\n  by MY{name.upper()}:{number};")
    needs = library.needs(library.TOPICS, "")
    environ = prelude.environment(SCMPDS, needs.environment)
    for directive in "notations", "constructors", "registrations", "theorems":
        environ = re.sub(rf"({directive} [^;]*);", r"\1,\n  MYFACT, MYSUM;", environ)
    assert errors_in("\n".join([environ, "begin", *claims, ""]), tmp_path) == ""


def test_a_claim_and_its_lemma_add_no_instruction_to_the_proved_code():
    source = LIBRARY[0].with_stem("lemma").read_text("utf-8")
    bare = re.sub(r"claim .*;", "", source)
    one, other = (compile_for_proof(Proof(analyse(each, "x.pds")), 1) for each in (source, bare))
    assert source != bare
    assert one.program.code == other.program.code


def test_an_empty_theorem_says_so(pdsc):
    source = b"proc main(x) requires x < x ensures result == 1 { return 2; }"
    assert "It is empty" in " ".join(
        pdsc("prove - -o -", stdin=source).out.replace("::", "").split()
    )


def value(term, names, random):
    """Python's reading of a term, with any value for each name, element and call."""

    def unknown(found):
        return str(names.setdefault(re.sub(r"\s", "", found[0]), random.randrange(10**9)))

    operator = r"\([^()]* (?:div|mod|gcd|\|\^) [^()]*\)|\((?:Fib|Fusc) [^()]*\)|\([^()]*!\)"
    atom = rf"\|\.[^|]*\.\||{operator}|(?:min|max|Sum|card)\([^()]*\)"
    call = r"\w+\.(?:\w+|\([^()]*\)|\[[^][]*\])"
    group = r"(?<![.\w])[(\[]([^][()]*)[)\]]"
    while True:
        simpler = re.sub(f"{atom}|{call}", unknown, term)
        if simpler == term:
            simpler = re.sub(group, lambda found: f"<{found[1]}>", term, count=1)
        if simpler == term:
            break
        term = simpler
    term = re.sub(r"[A-Za-z]\w*", unknown, term).translate(str.maketrans("<>", "()"))
    return eval(term)


@each_of(RECORDED)
def test_the_recorded_code_gives_the_article_that_the_verifier_accepted(path):
    proof, code, accepted = replay(path)
    text = article_about(proof, code).text
    assert digest(text) == accepted
    check_sums(text)


@each_of([path for path in RECORDED if path.stem not in SLOW_TO_WRITE])
def test_a_fresh_compile_gives_an_article_whose_sums_are_negative(path):
    proof, code, _ = replay(path)
    if str(compile_for_proof(proof, code.level).program) != str(code.program):
        check_sums(article_for(proof).text)  # else the test above has done it


def check_sums(text):
    assert max(map(len, text.splitlines())) < 80
    names, random, total = {}, Random(1), 0
    statements = " ".join(re.sub("::.*", "", text[text.index("func code") :]).split()).split("; ")
    for statement, following in zip(statements, statements[1:], strict=False):
        if found := re.fullmatch(r"(then )?0 <= (.*) by \w+,(Le|Lt|Eq)", statement):
            earlier = found[2][: _last_sum(found[2])]
            assert value(earlier, names, random) == (total if found[1] else 0)
            total = value(found[2], names, random)
            assert following != "hence thesis" or value(found[2], {}, random) == total < 0


def _last_sum(term):
    depth = 0
    for index in reversed(range(len(term))):
        depth += (term[index] in ")]") - (term[index] in "([")
        if term[index] == "+" and not depth:
            return index
    raise ValueError(term)


def test_the_proved_code_is_right_and_nearly_as_fast_as_at_o1():
    ratios = []
    for path in EXAMPLES:
        text, args, proof = path.read_text("utf-8"), INPUTS[path.stem], proof_of(path)
        program = scmvm.load(str(Marked(proof, compile_for_proof(proof, 1)).program))
        outcome = scmvm.run(program, args, fill=77)
        expected = ending_of_result(Interpreter(analyse(text, path.name)).run(args))
        assert ending_of_outcome(outcome, program).matches(expected)
        ratios.append(outcome.steps / scmvm.run(compile_source(text, opt=1), args).steps)
    assert geometric_mean(ratios) <= 1.25


def test_the_command_writes_the_article_and_its_code(pdsc, folder):
    shutil.copy(EXAMPLES[-1], "sum.pds")
    assert pdsc("prove sum.pds -o sum.miz --object sum.scm").status == 0
    assert pdsc("run sum.scm 100").out == "5050\n"
    per_round, more = re.search(
        r"LifeSpan\(P,s\) <= (\d+)\*n \+ (\d+)", Path("sum.miz").read_text()
    ).groups()
    steps = scmvm.run(scmvm.load(Path("sum.scm").read_text()), [100]).steps
    assert int(per_round) * 99 <= steps <= int(per_round) * 100 + int(more)


@pytest.mark.parametrize(
    ("source", "status", "message"),
    [
        ("proc main(x) ensures result > x { return x; }", 5, "this ensures is false"),
        (
            "proc main(n) { while n > 0 decreases n + (exists k in 0..9: k == 5) { n -= 1; } }",
            4,
            "no argument for Mizar is found for this measure",
        ),
        (f"proc main({', '.join(f'x{n}' for n in range(30))}) {{ }}", 1, "25 variables"),
    ],
)
def test_nothing_is_written_unless_mizar_would_accept_it(pdsc, folder, source, status, message):
    done = pdsc("prove - -o x.miz --object x.scm", stdin=source.encode())
    assert (done.status, message in done.err) == (status, True)
    assert not list(folder.glob("x.*"))
