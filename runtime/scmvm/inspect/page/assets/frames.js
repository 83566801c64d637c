// The stack: a card for each call that has not returned, and arrows for the RetSP links.

const INNERMOST_SHOWN = 10;
const OUTERMOST_SHOWN = 2;
const RET_SP = 0;
const RET_IC = 1;

class Stack {
  constructor(replay) {
    this.replay = replay;
    this.procedures = new Map(replay.program.procedures);
  }

  show(memory) {
    this.memory = memory;
    this.baseRows = new Map();
    this.links = [];
    const calls = this.calls();
    const cards = [];
    calls.forEach((call, index) => {
      const skipped = index ? call.frame.depth - calls[index - 1].frame.depth - 1 : 0;
      if (skipped) cards.push(element("p", "omitted", `… ${grouped(skipped)} more …`));
      cards.push(this.card(call, index === calls.length - 1));
    });
    const innermost = cards.at(-1);
    const beyond = this.beyond(calls.at(-1));
    byId("frames").replaceChildren(...cards, ...(beyond ? [beyond] : []));
    const pointed = this.baseRows.get(this.replay.value(SBP));
    pointed?.append(element("span", "pointer", "◂ SBP"));
    this.drawLinks();
    reveal(byId("stack"), innermost);
    if (beyond) reveal(byId("stack"), beyond);
  }

  // The frames to draw, outermost first, each with the position where it stands.
  calls() {
    const calls = [];
    const { code, startUp } = this.replay.program;
    let position = this.replay.position();
    for (let frame = this.replay.frame(); frame; frame = frame.caller) {
      const shown = calls.length < INNERMOST_SHOWN || frame.depth < OUTERMOST_SHOWN;
      if (shown && !(calls.length && code[position].owner === startUp)) calls.push({ frame, position });
      position = frame.call;
    }
    return calls.reverse();
  }

  card({ frame, position }, isInnermost) {
    const { memory } = this;
    const instruction = this.replay.program.code[position];
    const procedure = this.procedures.get(instruction?.owner);
    const variables = memory.variables(instruction?.author, position);
    const rows = [];
    let rest = variables;
    if (frame.base !== null) {
      const size = procedure?.size ?? RET_IC + 1;
      const inSlot = (at) => at?.inFrame && 0 <= at.offset && at.offset < size;
      const names = new Map();
      for (const { name, place, length } of variables) {
        if (inSlot(place)) names.set(Number(place.offset), length ? `${name} at` : name);
        if (inSlot(length)) names.set(Number(length.offset), `len(${name})`);
      }
      for (let offset = 0; offset < size; offset++) rows.push(this.slot(frame.base, offset, names.get(offset)));
      rest = variables.filter(({ place, length }) => length || !inSlot(place));
    } else if (frame.call !== NONE) {
      rows.push(...(procedure?.link ?? []).map((cell, digit) => this.link(cell, digit)));
    }
    rows.push(...rest.map((variable) => memory.variable(variable, frame.base)));
    const state = `${isInnermost ? "at" : "waits at"} ${this.describe(position)}`;
    const title = element("h3", "", instruction?.author ?? "outside the program", element("small", "", instruction ? state : ""));
    return element("div", isInnermost ? "frame innermost" : "frame", title, ...rows);
  }

  slot(base, offset, name) {
    const { memory } = this;
    const cell = cellAt(base, offset);
    if (offset === RET_IC) return this.returnAddress(cell, offset);
    memory.names.set(cell, offset === RET_SP ? "RetSP" : (name ?? ""));
    if (offset !== RET_SP) return memory.slot(cell, name ?? "", { offset, kind: name ? "" : "spare" });
    const row = memory.slot(cell, "RetSP", { offset, kind: "ret-sp", note: "the caller's SBP" });
    this.baseRows.set(cell, row);
    this.links.push([row, this.replay.value(cell)]);
    return row;
  }

  returnAddress(cell, offset = null) {
    const saved = this.replay.value(cell);
    const note = saved && `returns to position ${this.replay.returnPosition(saved)}`;
    this.memory.names.set(cell, "RetIC");
    return this.memory.slot(cell, "RetIC", { offset, kind: "ret-ic", note });
  }

  // A procedure without a frame keeps its caller in fixed cells.
  link(cell, digit) {
    if (this.replay.program.hasFrames) return this.returnAddress(cell);
    return this.memory.slot(cell, "caller", { kind: "ret-ic", note: `binary digit ${digit} of its number` });
  }

  // The cells past the innermost frame that its code uses: the next frame, or what the last left.
  beyond({ frame, position }) {
    const { memory, replay } = this;
    const procedure = this.procedures.get(replay.program.code[position]?.owner);
    if (frame.base === null || !procedure || procedure.reach <= procedure.size) return null;
    const rows = [];
    for (let offset = procedure.size; offset < procedure.reach; offset++) {
      const cell = cellAt(frame.base, offset);
      rows.push(memory.slot(cell, "", { offset, kind: "spare" }));
      this.baseRows.set(cell, rows.at(-1));
    }
    const title = element("h3", "", element("small", "", "Past the top: where the next frame goes"));
    return element("div", "frame beyond", title, ...rows);
  }

  describe(position) {
    const { code, compiled } = this.replay.program;
    return compiled && code[position]?.line ? `line ${code[position].line}` : `position ${position}`;
  }

  drawLinks() {
    const svg = byId("links");
    const { top, width } = svg.getBoundingClientRect();
    const height = (row, share) => {
      const box = row.getBoundingClientRect();
      return box.top - top + box.height * share;
    };
    const arrows = this.links.flatMap(([row, value]) => {
      const target = this.baseRows.get(value);
      if (!target || target === row) return [];
      const [from, to, tip] = [height(row, 0.3), height(target, 0.7), width / 6];
      const arrow = document.createElementNS(svg.namespaceURI, "path");
      const curve = `M${width} ${from} C0 ${from} 0 ${to} ${width - 1} ${to}`;
      arrow.setAttribute("d", `${curve} m${-tip} ${-tip * 0.7} l${tip} ${tip * 0.7} l${-tip} ${tip}`);
      return [arrow];
    });
    svg.replaceChildren(...arrows);
  }
}
