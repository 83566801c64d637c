import os
import random
import re

import pytest

from pdsc import compile_source
from scmvm.rings import format_element
from tests.inspect.browser import CHROMIUM, Browser
from tests.inspect.programs import HAND_WRITTEN, SQUARES, example, hand_written, states

SHOWN = """({
  step: Number(document.getElementById("slider").value),
  position: document.querySelector("#code .current .number")?.textContent,
  line: document.querySelector("#source .current .number")?.textContent,
  cells: [...document.querySelectorAll("[data-cell]")]
    .map((node) => [node.dataset.cell, node.matches(".unset") ? null : node.textContent]),
  omitted: Number(document.querySelector("#cells .omitted")?.textContent.match(/\\d+/) ?? 0),
  changed: [...document.querySelectorAll(".changed > [data-cell]")]
    .map((node) => node.dataset.cell),
})"""


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    if CHROMIUM is None or os.name != "posix":
        pytest.skip("needs chromium on PATH, and a POSIX shell to start it")
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def page(browser, pdsc, folder):
    """Traces a run and opens its page, which must then raise no error and load nothing."""

    def open_page(*words, **screen):
        assert pdsc("trace", *words, "-o", "run.html").status == 0
        browser.open(folder / "run.html", **screen)
        return browser

    yield open_page
    assert browser.problems() == []
    assert len(browser.reported("Network.requestWillBeSent")) == 1


def check_step(browser, program, history, step):
    shown, (ic, cells) = browser.evaluate(SHOWN), history[step]
    assert (shown["step"], shown["position"]) == (step, str(ic))
    if program.debug and program.debug.origins[ic].line:
        assert shown["line"] == str(program.debug.origins[ic].line)
    texts = {str(cell): format_element(program.ring, value) for cell, value in cells.items()}
    assert all(texts.get(cell) == text for cell, text in shown["cells"])
    drawn = {cell for cell, text in shown["cells"] if text is not None}
    assert len(drawn) + shown["omitted"] == len(texts)
    before = history[max(step - 1, 0)][1]
    changed = {str(cell) for cell in cells if cell not in before or before[cell] != cells[cell]}
    assert changed <= set(shown["changed"]) and len(set(shown["changed"])) <= 2


@pytest.mark.parametrize(
    "source, args, options",
    [
        (example("fact"), [25], {}),
        (example("merge_sort"), [[3, 2**70, 1]], {}),
        (example("merge_sort"), [[3, 2, 1]], {"opt": 2}),
        (SQUARES, [2], {"target": "scm"}),
        (SQUARES, [2], {"target": "scmpds"}),
        (SQUARES, [3], {"target": "scm-ring", "ring": "M2(Z)"}),
        ("fact_pds.scmpds", [3], None),
        ("gcd_scm.scm", [30, -18], None),
    ],
    ids=["fact", "arrays", "optimised", "scm", "links", "ring", "hand-pds", "hand-scm"],
)
def test_the_page_shows_the_emulator_s_state_both_ways(page, folder, source, args, options):
    if options is None:
        program, path = hand_written(source), HAND_WRITTEN / source
    else:
        program, path = compile_source(source, **{"opt": 0, **options}), folder / "compiled"
        path.write_text(str(program))
    browser, history = page(path, *args), states(program, args)
    last = len(history) - 1
    check_step(browser, program, history, 0)
    for step in range(1, 13):
        browser.press("ArrowRight")
        check_step(browser, program, history, step)
    browser.press("End")
    for step in range(last, last - 12, -1):
        check_step(browser, program, history, step)
        browser.press("ArrowLeft")
    for step in random.Random(1).choices(range(last), k=12):
        browser.slide_to(step)
        check_step(browser, program, history, step)


def test_frames_have_named_slots_links_and_return_addresses(page):
    browser = page("fact.pds", 3)
    while browser.text("#depth") != "Call depth 3 of 3":
        browser.press("ArrowRight", shift=True)
    frames = browser.evaluate("[...document.querySelectorAll('.frame')].map((f) => f.innerText)")
    assert [re.search(r"\bn\s+(\d)", frame)[1] for frame in frames] == ["3", "3", "2", "1"]
    assert browser.evaluate("document.querySelectorAll('#links path').length") == 2
    resume = browser.text("#code .waiting .number")
    assert browser.text(".innermost .ret-ic .note") == f"returns to position {resume}"
    assert "SBP" in browser.text(".innermost .ret-sp .pointer")


def test_buttons_play_and_heat(page):
    browser = page("fact.pds", 3)
    for button, step in ("forward", 1), ("forward", 2), ("back", 1), ("to-start", 0), ("back", 0):
        browser.click(f"#{button}")
        assert browser.evaluate(SHOWN)["step"] == step
    browser.click("#source .line:nth-child(4)")
    assert browser.evaluate(SHOWN)["line"] == "4"
    browser.evaluate("document.getElementById('speed').value = 1000")
    browser.click("#play")
    browser.evaluate("""new Promise((done) => setInterval(
        () => document.getElementById("play").textContent === "Play" && done(), 20))""")
    heat = browser.evaluate(
        "[...document.querySelectorAll('#code .heat')].map((n) => +n.textContent)"
    )
    assert browser.text("#counter") == f"Step {sum(heat)} of {sum(heat)}"


def test_a_long_run_is_cut_short_and_its_page_stays_small(page, folder):
    browser = page("fact.pds", 10**6)
    assert "first 100,000 steps" in browser.text("#cut-short")
    browser.press("End")
    assert browser.text("#counter") == "Step 100,000 of 100,000"
    assert browser.evaluate("document.querySelectorAll('*').length") < 2000
    assert (folder / "run.html").stat().st_size < 8 << 20


def test_the_user_s_text_stays_text(page, folder):
    markup = "</script><img src=x onerror=alert(1)><!-- {{script}} &amp;"
    name = "<b>&{{data}}.pds"
    (folder / name).write_text(f"proc main(__proto__) {{ assert 0; }} // {markup}\n")
    browser = page(name, 1)
    assert markup in browser.text("#source") and browser.text("h1") == f"{name} 1"
    assert browser.evaluate("document.querySelectorAll('img, b').length") == 0
    assert "assertion failed" in browser.text("#ending")


@pytest.mark.parametrize("code", ["halt", f"goto {10**30}", "return SBP", ""])
def test_runs_that_end_at_once(page, folder, code):
    (folder / "odd.scmpds").write_text(f".machine SCMPDS\n{code}\n")
    browser = page("odd.scmpds")
    browser.press("End")
    assert "the run ends" in browser.text("#next")


def test_a_phone_needs_no_sideways_scrolling_and_dark_is_followed(page):
    browser = page("fact.pds", 60, width=360, height=740, dark=True)
    browser.press("End")
    assert browser.evaluate("document.documentElement.scrollWidth") == 360
    background = "getComputedStyle(document.body).backgroundColor"
    assert browser.evaluate(background) == "rgb(14, 17, 22)"
    browser.click("#theme")
    assert browser.evaluate(background) == "rgb(243, 244, 246)"


def test_the_command_says_when_it_cuts_a_run_short(pdsc):
    status, out, err = pdsc("trace fact.pds 5 --max-steps 10")
    assert status == 0 and out.startswith("<!doctype html>") and "first 10 steps" in err
    assert pdsc("trace fact.pds 5 -o fact.pds").status == 2


def test_printed_lines_come_and_go_with_the_steps_and_stay_text(page, folder):
    source = 'proc main() { for i in 0..3 { print("</script><b>", i); } }'
    (folder / "t.pds").write_text(source)
    browser = page("t.pds")
    lines = '[...document.querySelectorAll("#output div")].map((line) => line.textContent)'
    assert browser.evaluate(lines) == []
    browser.evaluate('document.getElementById("to-end").click()')
    assert browser.evaluate(lines) == [f"</script><b> {i}" for i in range(3)]
    browser.evaluate('document.getElementById("to-start").click()')
    assert browser.evaluate(lines) == []


def test_words_of_contracts_are_coloured_but_not_variables_of_their_names(page, folder):
    loop = "while claim > 0 decreases * { claim -= 1; }"
    body = f"var claim = n; claim exists k in 0..2: k > 0; {loop}"
    (folder / "a.pds").write_text(f"proc main(n) requires n > 0 {{ {body} }}")
    words = "[...document.querySelectorAll('#source .keyword')].map((each) => each.textContent)"
    shown = page("a.pds", "1").evaluate(words)
    assert " ".join(shown) == "proc requires var claim exists in while decreases"
