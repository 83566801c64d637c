import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import scmvm
from pdsc import compile_source
from pdsc.mizar import ExportError, article, certify
from tests.mizar.reading import check_claims, check_rules, statement, tokens, value

ACCEPTED = Path(__file__).parent / "accepted"
EXAMPLES = Path(__file__).parents[2] / "examples"
SOURCES = sorted(EXAMPLES.rglob("*.pds"))
CASES = [
    (path.parent / case["program"], case["args"])
    for path in sorted(EXAMPLES.rglob("cases.json"))
    for case in json.loads(path.read_text())
]

FAR = 10**30
REVERSE = """proc main(a[]) {
  for i in 0..len(a) / 2 { a[i], a[len(a) - 1 - i] = a[len(a) - 1 - i], a[i]; }
}"""
# Runs that need what the accepted articles lack, each with the end of its theorem.
BEYOND = {
    "idle": (".machine SCM\nhalt", [], "LifeSpan(P,s) = 0"),
    "idlepds": (
        ".machine SCMPDS\n.input x dl.3\n.output dl.3\ngoto 0",
        [-4],
        "LifeSpan(P,s) = 0 & Result(P,s).intpos 3 = (-4)",
    ),
    "onestep": (
        ".machine SCM\n.data dl.0 7\n.input x dl.1\n.output dl.1\nAddTo(dl.1,dl.0)\nhalt",
        [1],
        "st s.dl.1 = 1 & s.dl.0 = 7 holds P halts_on s & LifeSpan(P,s) = 1 & Result(P,s).dl.1 = 8",
    ),
    "large": (
        ".machine SCM\n.input x dl.0\n.output dl.0\nMultBy(dl.0,dl.0)\nhalt",
        [-65536],
        "Result(P,s).dl.0 = (4*1000000000+294967296)",
    ),
    "far": (
        f".machine SCMPDS\n.output dl.5\nGBP := 0\nSBP := -{FAR}\n(SBP,1) := 3\nGBP := 0\n"
        "(GBP,5) := (SBP,1)\nhalt",
        [],
        "Result(P,s).intpos 5 = 3",
    ),
    "trap": (
        ".machine SCM\n.input x dl.0\n.output dl.0\n.trap 2 assert\ndl.0 =0_goto 2\nhalt\nhalt",
        [0],
        "LifeSpan(P,s) = 1 & IC Result(P,s) = 2",
    ),
}


def accepted_program(name):
    return scmvm.load((ACCEPTED / name).read_text())


def checked(program, args):
    certificate = certify(program, args)
    check_rules(certificate.text)
    check_claims(certificate.text, program, args)
    return certificate


def stated_results(text):
    conclusions = re.findall(r"Result\(P,s\)\.(?:intpos |dl\.)(\d+) = ([^&]+)", statement(text))
    return {int(cell): value(term.strip()) for cell, term in conclusions}


@pytest.mark.parametrize("name, args", [("fact_pds.scmpds", [3]), ("gcd_scm.scm", [30, -18])])
def test_certificate_equals_the_accepted_article(name, args):
    accepted = (ACCEPTED / name).with_suffix(".miz").read_text()
    assert tokens(checked(accepted_program(name), args).text) == tokens(accepted)


def test_ring_article_equals_the_accepted_one():
    text = article(accepted_program("poly_rng.scmring"))
    assert tokens(text) == tokens((ACCEPTED / "poly_rng.miz").read_text())


def test_a_plain_article_is_a_certificate_without_its_run():
    program = accepted_program("gcd_scm.scm")
    head, _, rest = " ".join(tokens(article(program))).partition("definition")
    whole = " ".join(tokens(certify(program, [1, 2]).text))
    assert whole.startswith(head) and f"definition{rest} theorem for P" in whole


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.stem)
def test_every_example_keeps_the_rules(path):
    for target in ["scm-ring"] if path.parent.name == "rings" else ["auto", "scmpds"]:
        check_rules(article(compile_source(path.read_text(), target)))


@pytest.mark.parametrize("opt", [0, 2])
@pytest.mark.parametrize("path", sorted({path for path, _ in CASES}), ids=lambda path: path.stem)
def test_certificates_of_the_examples(path, opt):
    program = compile_source(path.read_text(), opt=opt)
    runs = [(scmvm.run(program, args, "reference", 1500), args) for p, args in CASES if p == path]
    short = [(outcome, args) for outcome, args in runs if outcome.status != "step-limit"]
    if not short:
        args = [each[:4] if isinstance(each, list) else min(each, 3) for each in runs[0][1]]
        short = [(scmvm.run(program, args), args)]
    for outcome, args in short[-2:]:
        text = checked(program, args).text
        assert f"LifeSpan(P,s) = {outcome.steps}" in statement(text)
        expected = [*outcome.results, *(x for array in outcome.arrays.values() for x in array)]
        assert list(stated_results(text).values()) == expected


@pytest.mark.parametrize("name", BEYOND)
def test_runs_beyond_the_accepted_articles(name):
    text, args, ending = BEYOND[name]
    assert statement(checked(scmvm.load(text), args).text).endswith(ending)


def test_a_long_array_is_concluded_element_by_element():
    text = checked(compile_source(REVERSE), [list(range(150))]).text
    assert list(stated_results(text).values()) == list(range(150))[::-1]


def test_long_numbers_fit_the_lines():
    program = scmvm.load(".machine SCM\n.input x dl.0\n.output dl.0\nAddTo(dl.0,dl.0)\nhalt")
    assert stated_results(checked(program, [-(7**117)]).text) == {0: -2 * 7**117}


@pytest.mark.parametrize("n", [0, 1, -1, 3, 8, 9, -1000, 10**40])
def test_ring_constants_are_multiples_of_one(n):
    text = article(scmvm.load(f".machine SCM(Z)\ndl.0 := {n}\nhalt"))
    check_rules(text)
    term = re.search(r":=(.*?),", "".join(tokens(text)))[1]
    assert value(term.replace(".R", "")) == n


@pytest.mark.parametrize("ring, r", [("Q", "1/2"), ("Z[x]", "x+1"), ("M2(Z)", "[[0,1],[1,0]]")])
def test_other_ring_constants_are_refused(ring, r):
    with pytest.raises(ExportError, match="position 1: the constant .* arbitrary ring"):
        article(scmvm.load(f".machine SCM({ring})\ndl.0 := 1\ndl.0 := {r}\nhalt"))


def test_goto_0_is_a_halt_in_the_1999_edition_only():
    assert "code.0 = halt SCMPDS" in article(scmvm.load(".machine SCMPDS\ngoto 0"))
    assert "code.0 = goto 0" in article(scmvm.load(".machine SCMPDS\n.edition mml\ngoto 0"))


def test_code_that_depends_on_its_edition_gets_a_warning():
    program = scmvm.load(".machine SCMPDS\n.output dl.5\nGBP := 0\nsaveIC(GBP,5)\nhalt")
    certificate = checked(program, [])
    assert stated_results(certificate.text) == {5: 1} and "1999" in certificate.warning
    assert not certify(program._replace(edition="mml")).warning
    assert not certify(accepted_program("fact_pds.scmpds")._replace(edition="1999"), [3]).warning


def test_comments_name_inputs_outputs_and_constants():
    text = article(scmvm.load(BEYOND["onestep"][0]))
    assert ":: Input x: dl.1\n:: Constant: dl.0 must start as 7\n:: Output 1: dl.1\n" in text


def test_no_text_of_the_user_escapes_its_comment():
    source = f"proc main({'ж' * 200}) {{ assert {'ж' * 200} /* ::$V- */ > 0; }}"
    hostile = compile_source(source, name="x\n::$V-\r@proof " + "$" * 300)
    assert tokens(checked(hostile, [1]).text) == tokens(certify(compile_source(source), [1]).text)


@pytest.mark.parametrize(
    "text, message",
    [
        (".machine SCM\ngoto 1\ndl.0 := dl.7\nhalt", r"step 2 \(position 1\) reads dl\.7"),
        (".machine SCMPDS\n(SBP,2) := 1\nhalt", r"step 1 \(position 0\) reads dl\.1,"),
        (".machine SCM\n.output dl.4\nhalt", r"result cell dl\.4 is still unset"),
        (".machine SCM\ngoto 5\nhalt", "leaves the program for position 5"),
        (".machine SCM\ngoto 0", "3,000 labels"),
        (".machine SCM\n.data dl.0 3\nMultBy(dl.0,dl.0)\ngoto 0", "100 digits"),
        (".machine SCM\n" + "halt\n" * 801, "801 instructions.*is 800"),
        (".machine SCM(Z)\nhalt", "SCM and SCMPDS only"),
        (".machine SCM", "no instructions"),
        (
            ".machine SCMPDS\nSBP := 5\n(SBP,0) := 0\n(SBP,1) := 6\nreturn SBP\nhalt",
            "(?s)leaves the program.*1999 edition",
        ),
    ],
    ids=lambda each: each[-24:],
)
def test_refusals_name_their_cause(text, message):
    with pytest.raises(ExportError, match=message):
        certify(scmvm.load(text))


def test_the_largest_program_keeps_the_rules():
    checked(scmvm.load(".machine SCMPDS\n" + "goto 1\n" * 799 + "halt"), [])
    check_rules(article(scmvm.load(".machine SCM(Z)\n" + "halt\n" * 800)))


def test_no_definition_holds_more_terms_than_one_inference_takes():
    code = "".join(f"AddTo(dl.{n},{-n - 1},dl.{n + 2},{10**30 + n})\n" for n in range(0, 3200, 4))
    parts = re.findall(r"(?s)means :Def\d*: it =(.*?);", article(scmvm.load(code, "t.scmpds")))
    assert sum(part.count("AddTo") for part in parts) == 800
    assert max(len(tokens(part)) for part in parts) < 4000


def test_too_many_inputs_are_refused_even_for_a_run_of_no_steps():
    with pytest.raises(ExportError, match="1,502 input cells"):
        certify(scmvm.load(".input a[] dl.0 dl.1\n.heap 2\nhalt", "t.scm"), [[0] * 1500])


def test_a_run_that_halts_can_still_need_too_many_labels():
    program = compile_source((EXAMPLES / "fib_recursive.pds").read_text(), opt=0)
    with pytest.raises(ExportError, match=r"a run of [\d,]+ steps .* labels"):
        certify(program, [17])


@pytest.mark.skipif(
    not (shutil.which("accom") and shutil.which("verifier")),
    reason="Mizar's accom and verifier are not on PATH",
)
@pytest.mark.parametrize("name", [*BEYOND, "array", "ring", "ringparts", "fact", 3, 4, 13, 137])
def test_the_verifier_accepts(name, tmp_path):
    if isinstance(name, int):
        text = article(scmvm.load(".machine SCM\n" + "halt\n" * name))
    elif name == "array":
        text = certify(compile_source("proc main(a[]) { a[0] = 9; }"), [list(range(120))]).text
    elif name == "ring":
        text = article(scmvm.load(".machine SCM(Z)\ndl.0 := -1\ndl.1 := 1000\nhalt"))
    elif name == "ringparts":
        text = article(scmvm.load(".machine SCM(Z)\n" + "dl.0 := dl.1\n" * 130))
    elif name == "fact":
        text = certify(compile_source((EXAMPLES / "fact.pds").read_text()), [14]).text
    else:
        text = certify(scmvm.load(BEYOND[name][0]), BEYOND[name][1]).text
    (tmp_path / "shape.miz").write_text(text)
    for tool in "accom", "verifier":
        subprocess.run([tool, "shape.miz"], cwd=tmp_path, capture_output=True, check=True)
        assert (tmp_path / "shape.err").read_text() == ""
