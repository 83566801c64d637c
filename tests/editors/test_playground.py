"""The built playground, in Chromium, against the command line. .ci/run builds it first."""

import base64
import json
import shlex
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

import pytest

from tests.inspect.browser import CHROMIUM, PATIENCE, Browser

ROOT = Path(__file__).parents[2]
PLAYGROUND = ROOT / "editors" / "playground"
SITE = PLAYGROUND / "build" / "site"
pytestmark = pytest.mark.skipif(
    not (CHROMIUM and (SITE / "pdsc.zip").exists()), reason="needs Chromium and a built playground"
)
EXAMPLES = [
    *json.loads((PLAYGROUND / "examples.json").read_text()),
    ("steps/quicksort.pds", "[4, 1, 3]"),
    ("order.pds", "2 [1,2,3,4]"),
    ("order.pds", "0 [1]"),
    ("fact.pds", "2000"),
]
SQUARE = "proc main(x) {\n  var y = x * x;\n  return y + 1;\n}"


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        """It would be taken for the command's standard error."""


class Page(Browser):
    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not self.evaluate(f"Boolean({condition})"):
            assert time.monotonic() < deadline, (condition, self.text("#status"))
            time.sleep(0.05)

    def compiled(self):
        self.until("document.body.dataset.state == 'ready'")

    def follow(self, text, args="", **settings):
        state = json.dumps({"text": text, "args": args, "target": "auto", "level": 2, **settings})
        link = base64.b64encode(state.encode()).decode()
        self.click("#code-tab")
        self.evaluate(f"document.body.dataset.state = ''; location.hash = '{link}'")
        self.compiled()

    def choose(self, menu, text):
        self.evaluate(
            f"[...{menu}.options].find(each => each.text == {text!r}).selected = true;"
            f"{menu}.dispatchEvent(new Event('change'))"
        )
        self.compiled()

    def texts(self, selector):
        return self.evaluate(
            f"[...document.querySelectorAll({selector!r})].map(x => x.textContent)"
        )

    def ended(self):
        self.until("document.getElementById('stop').disabled")
        return self.text("#output")

    def run(self):
        self.click("#run")
        return self.ended()

    def tab_to(self, name):
        for _ in range(30):
            self.press("Tab")
            if self.evaluate(f"document.activeElement.matches({name!r})"):
                return
        pytest.fail(f"Tab does not reach {name}")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    handler = partial(QuietHandler, directory=SITE.parent)  # a site need not be at /
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        page = Page(tmp_path_factory.mktemp("profile"))
        try:
            page.open(f"http://127.0.0.1:{server.server_port}/site/")
            page.compiled()
            yield page
            assert page.problems() == []  # a request to another host would fail, and be one
        finally:
            page.close()
            server.shutdown()


def instructions(listing):
    return [line.strip() for line in listing.splitlines() if line.startswith("    ")]


@pytest.mark.parametrize(("name", "args"), EXAMPLES)
def test_results_steps_and_code_are_the_command_lines(page, pdsc, folder, name, args):
    text, file = (ROOT / "examples" / name).read_text("utf-8"), "program" + Path(name).suffix
    (folder / file).write_text(text, "utf-8")
    is_object, command = file != "program.pds", ["run", file, *shlex.split(args)]
    page.follow(text, args, isObject=is_object)
    expected = pdsc(*command, "--engine=reference")
    assert page.run() == expected.err + expected.out
    levels = [[]] if is_object else [[f"-O{level}"] for level in range(3)]
    runs = (json.loads(pdsc(*command, "--json", *each).out, parse_int=str) for each in levels)
    assert page.texts("#steps b") == [f"{int(each['steps']):,}" for each in runs]
    assert page.texts(".row code") == instructions(pdsc(file).out)


def test_the_choices_of_example_machine_and_level(page, pdsc):
    page.follow(SQUARE)
    page.choose("example", "power_mod.pds")
    page.choose("target", "SCMPDS")
    page.choose("level", "-O1")
    listing = pdsc(ROOT / "examples" / "power_mod.pds", "--target", "scmpds", "-O1").out
    assert page.texts(".row code") == instructions(listing)
    page.choose("example", "fact.pds")
    page.choose("target", "SCM")
    assert page.text("#problems button").partition(": ")[2] in pdsc("fact.pds --target scm").err


def test_the_passes_are_the_command_lines(page, pdsc, folder):
    page.follow((folder / "fact.pds").read_text())
    page.click("#passes-tab")
    for number, log in enumerate(("\n" + pdsc("fact.pds --emit passes").out).split("\n== ")[1:]):
        name, *lines = log.splitlines()
        assert page.text("#pass :checked").endswith(f": {name}")
        changed = [line for line in lines if line.startswith(("+", "-"))]
        assert page.texts(".added, .removed") == (changed if number else [])
        page.click("#next")


def test_an_endless_program_is_stopped_and_the_page_goes_on(page):
    page.follow("proc main(n) { while n > 0 { print(n); } return 7; }", "1")
    page.click("#run")
    page.until("document.querySelector('#output .note')")
    page.choose("level", "-O0")  # it compiles meanwhile
    page.click("#stop")
    page.until("document.getElementById('status').textContent == 'Stopped.'")
    page.follow("proc main(n) { for i in 0..n { print(i); } return -7; }", "3000")
    assert page.run().endswith("2999\n-7\n")


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("", "main(x) takes 1 argument, but none was given"),
        ("'1", "expected a whole number"),
        ("1 --max-steps 1", "step limit reached"),
    ],
)
def test_a_run_that_fails_says_why(page, args, message):
    page.follow(SQUARE, args)
    assert message in page.run()
    assert page.texts("#steps b") == []


def test_a_links_text_stays_text(page):
    markup = "</script><img src=x onerror='document.title=1'>"
    page.follow(f'proc main() {{ print("{markup}"); }}', level=markup)
    assert page.run() == f"{markup}\n"
    assert markup in page.text("#change")
    page.click("#trace-tab")
    page.until("stepper.srcdoc.includes('onerror')")
    assert "<img" not in page.evaluate("stepper.srcdoc")
    page.follow(markup, markup)
    assert markup in page.run()
    assert page.texts("img[onerror]") == []


def test_errors_are_in_place(page):
    page.follow('proc main(count) { print("\U0001f600"); return cuont; }')
    assert "did you mean 'count'" in page.text("#problems")
    assert page.text(".cm-lintRange-error") == "cuont"
    page.follow("proc f(x) ensures result == x { return x; }")
    assert "no procedure 'main'" in page.text("#problems")
    page.follow("GBP := 0\nAdTo(GBP,2,1)\nhalt", isObject=True)
    assert page.text(".cm-lintRange-error") == "AdTo"


def test_it_is_worked_by_keyboard_and_lines_are_marked_both_ways(page):
    page.follow(SQUARE, "3", level=0)
    page.tab_to("#listing")
    for _ in range([text[:6] for text in page.texts(".row code")].index("MultBy") + 1):
        page.press("ArrowDown")
    assert page.text(".cm-line.marked").strip() == "var y = x * x;"
    assert "multiplies" in page.text("#meaning")
    page.tab_to(".cm-content")
    for key in "ArrowDown", "ArrowDown", "End", "ArrowLeft":
        page.press(key)
    assert page.text(".row.marked .origin") == "line 3"
    page.type("00")
    page.until("document.querySelector('.cm-content').textContent.includes('100')")
    page.press("Enter", control=True)
    assert page.ended() == "109\n"
    page.tab_to("#code-tab")
    page.press("ArrowLeft")
    page.until("stepper.srcdoc.includes('y + 100')")


def test_a_link_carries_the_work_and_a_damaged_one_says_so(page):
    page.follow(SQUARE + " // \U0001f600", "3", level=0, target="scmpds")
    code = page.texts(".row code")
    page.tab_to("#share")
    page.press("Enter")
    link = page.evaluate("location.hash")
    page.follow("proc main() {}")
    page.evaluate(f"location.hash = {link[:40]!r}")
    page.until("document.getElementById('status').textContent.includes('damaged')")
    page.evaluate(f"document.body.dataset.state = ''; location.hash = {link!r}")
    page.compiled()
    assert (page.texts(".row code"), page.run()) == (code, "10\n")
    assert "\U0001f600" in page.text(".cm-content")
