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


class Page(Browser):
    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not self.evaluate(f"Boolean({condition})"):
            assert time.monotonic() < deadline, (condition, self.text("#status"))
            time.sleep(0.05)

    def follow(self, text, args="", **settings):
        state = json.dumps({"text": text, "args": args, "target": "auto", "level": 2, **settings})
        link = base64.b64encode(state.encode()).decode()
        self.evaluate(f"document.body.dataset.state = ''; location.hash = '{link}'")
        self.until("document.body.dataset.state == 'ready'")

    def run(self):
        self.click("#run")
        self.until("document.getElementById('stop').disabled")
        return self.text("#output")


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=SITE)
    ) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        page = Page(tmp_path_factory.mktemp("profile"))
        page.open(f"http://127.0.0.1:{server.server_port}/")
        page.until("document.body.dataset.state == 'ready'")
        yield page
        problems = page.problems()  # a request to another host would fail, and be one
        page.close()
        server.shutdown()
    assert problems == []


EXAMPLES = json.loads((PLAYGROUND / "examples.json").read_text())
OTHERS = [
    ("steps/quicksort.pds", "[4,1,3]"),
    ("order.pds", "2 [1,2,3,4]"),
    ("bezout.pds", "240 46"),
]


def test_results_steps_and_code_are_the_command_lines(page, pdsc):
    for name, args in (*EXAMPLES, *OTHERS):
        path = ROOT / "examples" / name
        is_object = path.suffix != ".pds"
        page.follow(path.read_text("utf-8"), args, isObject=is_object)
        assert page.run() == pdsc("run", path, *shlex.split(args)).out
        levels = [[]] if is_object else [[f"-O{level}"] for level in range(3)]
        runs = (pdsc("run", path, *shlex.split(args), "--json", *each).out for each in levels)
        shown = page.evaluate("[...document.querySelectorAll('#steps b')].map(b => b.textContent)")
        assert shown == [f"{json.loads(each)['steps']:,}" for each in runs]
        rows = page.evaluate("[...document.querySelectorAll('.row')].map(r => r.lastChild.data)")
        lines = pdsc(path, "-o", "-").out.splitlines()
        assert rows == [line.strip() for line in lines if line.startswith("    ")]


def test_an_endless_program_is_stopped_and_the_page_goes_on(page):
    page.follow("proc main(n) { while n > 0 { print(n); } return 7; }", "1")
    page.click("#run")
    page.until("document.getElementById('output').textContent")
    page.click("#stop")
    page.until("document.getElementById('status').textContent == 'Stopped.'")
    page.follow("proc main(n) { while n > 0 { print(n); } return 7; }", "0")
    assert page.run() == "7\n"


def test_a_links_text_stays_text_and_errors_are_in_place(page):
    markup = "<img src=x onerror='document.title=1'>"
    page.follow(f'proc main() {{ print("{markup}"); }}', level=markup)
    assert page.run() == f"{markup}\n"
    page.click("#passes-tab")
    assert markup in page.text("#change")
    page.click("#code-tab")
    page.follow(f'proc main(count) {{ print("\U0001f600{markup}"); return cuont; }}')
    assert "did you mean 'count'" in page.text("#problems")
    assert page.text(".cm-lintRange-error") == "cuont"
    assert page.evaluate("document.querySelectorAll('img[onerror]').length") == 0


def test_lines_are_marked_both_ways_by_keyboard_and_the_run_can_be_stepped(page):
    page.follow("proc main(x) {\n  var y = x * x;\n  return y + 1;\n}", "3", level=0)
    page.evaluate("document.getElementById('listing').focus()")
    for _ in range(2):
        page.press("ArrowDown")
    assert page.text(".cm-line.marked").strip() == "var y = x * x;"
    page.click(".cm-line:nth-child(3)")
    page.until("document.querySelector('.row.marked')?.dataset.line == 3")
    page.click("#trace-tab")
    page.until("document.getElementById('stepper').srcdoc.includes('MultBy')")
    page.click("#code-tab")
    page.click("#share")
    state = json.loads(base64.b64decode(page.evaluate("location.hash.slice(1)")))
    assert (state["args"], state["level"], state["isObject"]) == ("3", 0, False)
