// Joins the controls, the editor and the views.
import { $, element, fill, say, setUpTabs } from "./dom.js";
import { Editor } from "./editor.js";
import { Engine } from "./engine.js";
import { decode, encode } from "./link.js";
import { Listing } from "./listing.js";
import { Passes } from "./passes.js";
import { clearOutput, run, runner, stop, trace } from "./runs.js";

const TYPING_PAUSE = 150;
const SAVING_PAUSE = 500;
const SLOW_COMPILE = 4000; // after this, a new worker is quicker than waiting for the old one
const compiler = new Engine();
const editor = new Editor($("editor"), {
  onEdit: () => {
    $("example").selectedIndex = 0;
    changed();
  },
  onLine: (line) => queueMicrotask(() => markLine(line)), // not within the editor's own update
  onRun: () => run(request()),
});
const listing = new Listing((line) => editor.mark(line, true));
const passes = new Passes();
let timer;
let saving;
let version = 0;
let compileStarted = Infinity;

function request() {
  return {
    text: editor.text,
    isObject: $("kind").value === "object",
    target: $("target").value,
    level: Number($("level").value),
    args: $("args").value,
  };
}

function restore({ text, isObject, target, level, args }) {
  const kind = isObject ? "object" : "source";
  for (const [id, value] of Object.entries({ target, level, kind })) {
    const option = [...$(id).options].find((each) => each.value === String(value));
    if (option) option.selected = true;
  }
  if (runner.isBusy) stop();
  $("args").value = typeof args === "string" ? args : "";
  editor.text = text;
  changed();
  clearOutput();
  listing.show({ rows: [] });
  passes.show([]);
}

function markLine(line) {
  editor.mark(listing.follow(line) ? line : 0);
}

// The address follows the work, so a reload loses nothing.
function touched() {
  $("outcome").classList.add("stale");
  clearTimeout(saving);
  if ($("loading").hidden) saving = setTimeout(keepInAddress, SAVING_PAUSE);
}

function changed() {
  version += 1;
  $("target").disabled = $("level").disabled = $("kind").value === "object";
  touched();
  document.body.dataset.state = "compiling";
  compileSoon();
}

function compileSoon() {
  clearTimeout(timer);
  timer = setTimeout(() => compile().catch(showFailure), TYPING_PAUSE);
}

async function compile() {
  if (compiler.isBusy && performance.now() - compileStarted < SLOW_COMPILE) return compileSoon();
  const asked = request();
  const askedVersion = version;
  compileStarted = Infinity; // loading may take any time
  const words = await compiler.ask("colour", asked);
  if (askedVersion !== version) return;
  editor.colour(words);
  compileStarted = performance.now();
  const result = await compiler.ask("compile", asked);
  if (askedVersion !== version) return;
  show(result);
  runner.warm();
  if (!$("trace").hidden && !runner.isBusy) trace(request());
}

function show(result) {
  editor.showProblems(result.problems);
  fill($("problems"), result.problems.map(problemButton));
  $("results").classList.toggle("stale", !result.listing);
  if (result.listing) {
    listing.show(result.listing);
    passes.show(result.passes);
    markLine(editor.line);
  }
  $("loading").hidden = true;
  document.body.dataset.state = "ready";
}

function showFailure({ message }) {
  show({ problems: [[1, 1, 0, "error", message]] });
}

function problemButton([line, column, , severity, message]) {
  const button = element("button", severity, `${severity}, line ${line}: ${message}`);
  button.onclick = () => editor.goTo(line, column);
  return button;
}

function keepInAddress() {
  history.replaceState(null, "", `#${encode(request())}`);
}

async function share() {
  keepInAddress();
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is copied.");
  } catch {
    say("Copy the link from the address bar.");
  }
}

function openLink({ hash }) {
  const state = decode(hash.slice(1));
  say(hash && !state ? "This link is damaged, perhaps cut short." : "");
  if (state) restore(state);
  return state;
}

async function offerExamples(hasLink) {
  const examples = await (await fetch("examples.json")).json();
  const choose = (index) => {
    const { name, text, args } = examples[index - 1];
    restore({ text, args, isObject: !name.endsWith(".pds"), target: "auto" });
    $("example").selectedIndex = index;
  };
  $("example").append(...examples.map(({ name }) => new Option(name)));
  $("example").onchange = () => {
    say("");
    choose($("example").selectedIndex);
  };
  if (!hasLink) choose(1);
}

for (const id of ["kind", "target", "level"]) $(id).onchange = changed;
$("args").oninput = touched;
$("settings").onsubmit = (event) => {
  event.preventDefault();
  run(request());
};
$("stop").onclick = stop;
$("share").onclick = share;
setUpTabs((id) => {
  document.body.classList.toggle("is-stepping", id === "trace-tab");
  if (id === "trace-tab") trace(request());
});
onhashchange = ({ newURL }) => openLink(new URL(newURL));
$("loading").textContent = "Loading the compiler…";
compiler.warm();
offerExamples(openLink(location));
