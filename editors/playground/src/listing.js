// The machine code, each instruction with the line that it came from.
import { $, element, fill } from "./dom.js";

const HINT = "Choose an instruction to see what it does and the line that it came from.";

export class Listing {
  #instructions = [];
  #rows = [];
  #current = -1;
  #onLine;

  constructor(onLine) {
    this.#onLine = onLine;
    $("listing").onclick = ({ target }) => this.#choose(this.#rows.indexOf(target.closest(".row")));
    $("listing").onkeydown = (event) => {
      const last = this.#rows.length - 1;
      const moves = { ArrowDown: this.#current + 1, ArrowUp: this.#current - 1, Home: 0, End: last };
      if (!(event.key in moves)) return;
      event.preventDefault();
      this.#choose(moves[event.key]);
    };
  }

  show({ machine, rows }) {
    const count = `${rows.length} instruction${rows.length === 1 ? "" : "s"}`;
    $("size").textContent = machine ? `${machine}, ${count}` : "";
    this.#instructions = rows;
    this.#rows = rows.map(({ text, line }, position) => {
      const isNewLine = line > 0 && line !== rows[position - 1]?.line;
      const origin = element("span", "origin", isNewLine ? `line ${line}` : "");
      const parts = [element("span", "position", position), element("code", "", text), origin];
      return element("div", "row", ...parts);
    });
    const labelled = (row, position) => {
      const { label } = rows[position];
      return label ? [element("div", "word-label", `${label}:`), row] : [row];
    };
    fill($("listing"), this.#rows.flatMap(labelled));
    this.#setCurrent(-1);
  }

  // Says whether the line has any code.
  follow(line) {
    this.#setCurrent(-1);
    const first = this.#mark(line);
    if (!first) return false;
    // scrollIntoView would also scroll a narrow page away from the editor.
    const view = $("listing");
    const top = first.offsetTop - view.scrollTop;
    if (top < 0 || top > view.clientHeight - first.offsetHeight) {
      view.scrollTop = first.offsetTop - view.clientHeight / 4;
    }
    return true;
  }

  #mark(line) {
    const matches = (position) => line > 0 && this.#instructions[position].line === line;
    this.#rows.forEach((row, position) => row.classList.toggle("marked", matches(position)));
    return this.#rows.find((_, position) => matches(position));
  }

  #setCurrent(position) {
    this.#rows[this.#current]?.classList.remove("current");
    this.#current = position;
    this.#rows[position]?.classList.add("current");
    const { text, meaning } = this.#instructions[position] ?? {};
    $("meaning").replaceChildren(...(text ? [element("code", "", text), ` ${meaning}.`] : [HINT]));
  }

  #choose(position) {
    if (!this.#rows[position]) return;
    const { line } = this.#instructions[position];
    this.#setCurrent(position);
    this.#mark(line);
    this.#rows[position].scrollIntoView({ block: "nearest" });
    this.#onLine(line);
  }
}
