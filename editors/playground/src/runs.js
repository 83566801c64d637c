// Run, Stop and the trace page. They have a worker of their own, so compiling goes on meanwhile.
import { $, element, say } from "./dom.js";
import { Engine } from "./engine.js";

export const runner = new Engine();

async function work(job, request, onNews) {
  const running = runner.ask(job, request, onNews);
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

function showNews(kind, text) {
  if (kind === "steps") {
    const [level, steps] = JSON.parse(text);
    const count = element("b", "", steps.toLocaleString("en"));
    $("steps").append(element("span", "", `${level} `, count, steps === 1 ? " step" : " steps"));
  } else {
    $("output").append(kind === "out" ? text : element("span", kind, text));
  }
}

export function clearOutput() {
  $("output").replaceChildren();
  $("steps").replaceChildren();
  $("outcome").classList.remove("stale");
}

export async function run(request) {
  clearOutput();
  const result = await work("run", request, showNews);
  $("output").scrollTop = $("output").scrollHeight;
  if (result !== undefined && !$("trace").hidden) await trace(request);
}

export async function trace(request) {
  const [page, errors] = (await work("trace", request)) ?? ["", ""];
  // A new frame, or each page would add a step to the browser's Back button.
  const frame = Object.assign($("stepper").cloneNode(), { srcdoc: page, hidden: !page });
  $("stepper").replaceWith(frame);
  $("trace-note").textContent = page ? "" : errors; // warnings are shown elsewhere
  $("level-note").hidden = !page || request.isObject || request.level === 0;
}

export function stop() {
  runner.stop();
  runner.warm();
}
