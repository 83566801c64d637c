// What each pass did, one at a time.
import { $, element, fill } from "./dom.js";

const KINDS = { "+": "added", "-": "removed", "@": "word-comment" };

export class Passes {
  #passes = [];

  constructor() {
    $("pass").onchange = () => this.#choose($("pass").selectedIndex);
    $("previous").onclick = () => this.#choose($("pass").selectedIndex - 1);
    $("next").onclick = () => this.#choose($("pass").selectedIndex + 1);
  }

  show(passes) {
    const chosen = $("pass").selectedIndex;
    this.#passes = passes;
    const title = ([name], index) => `${index + 1} of ${passes.length}: ${name}`;
    fill($("pass"), passes.map((pass, index) => new Option(title(pass, index))));
    $("pass-bar").hidden = !passes.length;
    this.#choose(chosen);
  }

  #choose(wanted) {
    const last = this.#passes.length - 1;
    const index = Math.min(Math.max(wanted, 0), last);
    $("pass").selectedIndex = index;
    // Not `disabled`, which would take the keyboard's focus away.
    $("previous").ariaDisabled = index === 0;
    $("next").ariaDisabled = index === last;
    const row = (line) => {
      if (index === 0) return element("div", "", line.slice(1));
      return element("div", KINDS[line[0]] ?? "", line[0] === "@" ? "…" : line);
    };
    fill($("change"), (this.#passes[index]?.[1] ?? []).slice(1).map(row));
    $("change").scrollTop = 0;
    $("pass-note").textContent =
      index < 0
        ? "Only source that compiles has passes."
        : index === 0
          ? "The program in the compiler's intermediate form, before any optimisation."
          : "What this pass removed and added. Passes that changed nothing are left out.";
  }
}
