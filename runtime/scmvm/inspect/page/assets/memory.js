// Rows for cells, variables and arrays. One Memory draws one step, and notes what it has drawn.

const MOST_ELEMENTS = 64;
const MOST_OTHER_CELLS = 48;
const SBP = "1";

class Memory {
  constructor(replay, variablesOf) {
    this.replay = replay;
    this.variablesOf = variablesOf;
    this.changes = replay.changes();
    this.drawn = new Set();
    this.names = new Map(
      replay.program.hasFrames
        ? [
            ["0", "GBP"],
            [SBP, "SBP"],
          ]
        : [],
    );
  }

  // The procedure's variables at a position; of two with one name, the inner.
  variables(procedure, position) {
    const all = this.variablesOf.get(procedure) ?? [];
    const visible = all.filter(({ start, end }) => start <= position && position < end);
    return [...new Map(visible.map((variable) => [variable.name, variable])).values()];
  }

  cellOf(place, base) {
    return cellAt(place.inFrame ? (base ?? this.replay.value(SBP) ?? 0) : 0, place.offset);
  }

  valueOf(cell) {
    const value = this.replay.value(cell);
    const node = element("span", value === null ? "value unset" : "value", value ?? "unset");
    node.dataset.cell = cell;
    this.drawn.add(cell);
    return node;
  }

  slot(cell, name, { kind = "", offset = null, note = null } = {}) {
    const row = element(
      "div",
      `slot ${kind}`,
      element("span", "address", `dl.${cell}`),
      offset === null ? null : element("span", "offset", `+${offset}`),
      element("span", "name", name),
      this.valueOf(cell),
      note && element("span", "note", note),
    );
    row.classList.toggle("changed", this.changes.has(cell));
    return row;
  }

  variable({ name, place, length }, base) {
    const text = (className, words) =>
      element(
        "div",
        "slot",
        element("span", "address"),
        element("span", "name", name),
        element("span", className, words),
      );
    if (place === null) return text("note", "optimised away");
    if (length !== null) return this.array(name, place, length, base);
    if ("constant" in place) return text("value", place.constant);
    const cell = this.cellOf(place, base);
    this.names.set(cell, name);
    return this.slot(cell, name);
  }

  array(name, place, lengthPlace, base) {
    const read = (at) => at.constant ?? this.replay.value(this.cellOf(at, base)) ?? "0";
    const [first, length] = [place, lengthPlace].map((at) => integerOf(read(at)));
    const changed = [...this.changes.keys()].map((cell) => BigInt(cell) - first);
    // A long array is shown around its latest change.
    const focus = changed.find((index) => 0n <= index && index < length) ?? 0n;
    const elements = element("div", "elements");
    const from = focus - (focus % BigInt(MOST_ELEMENTS));
    for (let index = from; index < length && index < from + BigInt(MOST_ELEMENTS); index++) {
      const cell = cellAt(first, index);
      const value = this.valueOf(cell);
      if (value.classList.contains("unset")) value.textContent = "·";
      const kind = this.changes.has(cell) ? "element changed" : "element";
      this.names.set(cell, `${name}[${index}]`);
      elements.append(element("span", kind, value, element("small", "", String(index))));
    }
    const isWhole = 0n < length && length <= MOST_ELEMENTS;
    return element(
      "div",
      "slot",
      element("span", "address", `dl.${first}`),
      element("span", "name", `${name}[]`),
      isWhole ? null : element("span", "note", `length ${length}`),
      elements,
    );
  }

  // The globals, then the cells that are set and have been drawn nowhere else.
  showOthers(pane) {
    const { replay } = this;
    const globals = this.variables("", 0).map((variable) => this.variable(variable, null));
    const { outputs } = replay.program;
    outputs.forEach((cell, index) => {
      if (!this.names.has(cell))
        this.names.set(cell, outputs.length > 1 ? `result ${index + 1}` : "result");
    });
    const others = replay.setCells().filter((cell) => !this.drawn.has(cell));
    const shown = new Set(others.slice(0, MOST_OTHER_CELLS));
    for (const cell of this.changes.keys()) if (!this.drawn.has(cell)) shown.add(cell);
    const omitted = others.length - shown.size;
    const grid = element(
      "div",
      "grid",
      ...[...shown].map((cell) => this.slot(cell, this.names.get(cell) ?? "")),
    );
    pane.replaceChildren(...globals, grid);
    if (omitted) pane.append(element("p", "omitted", `and ${grouped(omitted)} more`));
    const changed = pane.querySelector(".changed");
    if (changed) reveal(pane, changed);
  }
}

const integerOf = (text) => (/^-?\d+$/.test(text) ? BigInt(text) : 0n);
