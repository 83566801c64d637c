import { Editor } from "./editor.js";
import { Engine } from "./engine.js";
import { decode, encode } from "./link.js";
import { $, element, markRows, setUpTabs, showListing, showPasses, showProblems } from "./views.js";

const TYPING_PAUSE = 150;
const SLOW_COMPILE = 8000; // after this, an edit starts afresh and does not wait
const compiler = new Engine();
const runner = new Engine();
const editor = new Editor($("editor"), { onEdit: changed, onLine: markLine, onRun: run });
let timer;
let compileStarted = Infinity;

function request() {
  const { kind, target, level, args } = document.forms.settings.elements;
  const isObject = kind.value === "object";
  return { text: editor.text, isObject, target: target.value, level: +level.value, args: args.value };
}

function restore({ text, isObject, target, level, args }) {
  for (const [id, value] of Object.entries({ target, level, kind: isObject ? "object" : "source" })) {
    const option = [...$(id).options].find((each) => each.value === String(value));
    if (option) option.selected = true;
  }
  $("args").value = typeof args === "string" ? args : "";
  editor.text = text;
  $("output").replaceChildren();
  $("steps").replaceChildren();
  changed();
}

function say(text) {
  $("status").textContent = text;
}

function markLine(line, fromListing = false) {
  markRows(line, !fromListing);
  queueMicrotask(() => editor.mark(line, fromListing));
}

function changed() {
  $("target").disabled = $("level").disabled = request().isObject;
  document.body.dataset.state = "compiling";
  clearTimeout(timer);
  timer = setTimeout(() => compile().catch((error) => say(error.message)), TYPING_PAUSE);
}

async function compile() {
  if (compiler.isBusy && performance.now() - compileStarted < SLOW_COMPILE) return changed();
  const asked = request();
  const isCurrent = () => JSON.stringify({ ...request(), args: asked.args }) === JSON.stringify(asked);
  compileStarted = Infinity; // loading may take any time
  const words = await compiler.ask("colour", asked);
  if (!words || !isCurrent()) return;
  editor.colour(words);
  compileStarted = performance.now();
  const result = await compiler.ask("compile", asked);
  if (!result || !isCurrent()) return;
  editor.showProblems(result.problems);
  showProblems(result.problems, (line, column) => editor.goTo(line, column));
  $("results").classList.toggle("stale", !result.listing);
  if (result.listing) {
    showListing(result.listing);
    showPasses(result.passes);
    markLine(editor.line);
  }
  if (document.body.dataset.isLoaded !== "yes") say("");
  Object.assign(document.body.dataset, { state: "ready", isLoaded: "yes" });
  runner.warm();
}

async function work(job, onNews) {
  const running = runner.ask(job, request(), onNews);
  $("stop").disabled = false;
  say("Running…");
  try {
    const result = await running;
    if (!runner.isBusy) say(result === undefined ? "Stopped." : "");
    return result;
  } catch (error) {
    say(error.message);
  } finally {
    if (!runner.isBusy && document.activeElement === $("stop")) $("run").focus();
    $("stop").disabled = !runner.isBusy;
  }
}

async function run() {
  $("output").replaceChildren();
  $("steps").replaceChildren();
  const result = await work("run", (kind, text) => {
    if (kind !== "steps") return $("output").append(kind === "out" ? text : element("span", kind, text));
    const [level, steps] = JSON.parse(text);
    const count = element("b", "", steps.toLocaleString("en"));
    $("steps").append(element("span", "", `${level} `, count, steps === 1 ? " step" : " steps"));
  });
  if (result !== undefined && !$("trace").hidden) await trace();
}

async function trace() {
  const [page, errors] = (await work("trace")) ?? ["", ""];
  $("stepper").srcdoc = page;
  $("stepper").hidden = !page;
  $("trace-note").textContent = errors;
}

async function share() {
  history.replaceState(null, "", `#${encode(request())}`);
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is copied.");
  } catch {
    say("The address bar now holds the link.");
  }
}

function openLink() {
  const state = decode(location.hash.slice(1));
  if (state) restore(state);
  else if (location.hash) say("This link is damaged.");
  return state;
}

function walkListing(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const rows = [...$("listing").querySelectorAll(".row")];
  const row = rows[rows.findIndex((each) => each.classList.contains("current")) + step];
  if (row) chooseRow(row);
}

function chooseRow(row) {
  $("listing").querySelector(".current")?.classList.remove("current");
  row.classList.add("current");
  row.scrollIntoView({ block: "nearest" });
  markLine(+row.dataset.line, true);
}

async function offerExamples(hasLink) {
  const examples = await (await fetch("examples.json")).json();
  $("example").append(...examples.map(({ name }) => new Option(name)));
  $("example").onchange = () => {
    const { name, text, args } = examples[$("example").selectedIndex - 1];
    restore({ text, args, isObject: !name.endsWith(".pds"), target: "auto" });
  };
  if (hasLink) return;
  $("example").selectedIndex = 1;
  $("example").onchange();
}

for (const id of ["kind", "target", "level"]) $(id).onchange = changed;
$("settings").onsubmit = (event) => (event.preventDefault(), run());
$("stop").onclick = () => (runner.stop(), runner.warm());
$("share").onclick = share;
$("listing").onkeydown = walkListing;
$("listing").onclick = ({ target }) => target.closest(".row") && chooseRow(target.closest(".row"));
for (const [id, step] of [["previous", -1], ["next", 1]]) {
  $(id).onclick = () => {
    if ($("pass").options[$("pass").selectedIndex + step]) $("pass").selectedIndex += step;
    $("pass").onchange();
  };
}
setUpTabs((id) => {
  document.body.classList.toggle("is-stepping", id === "trace-tab");
  if (id === "trace-tab") trace();
});
onhashchange = openLink;
compiler.warm();
offerExamples(openLink());
