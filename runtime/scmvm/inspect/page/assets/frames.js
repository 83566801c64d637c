// The stack: a card for each call that has not returned, and arrows for the RetSP links.

const INNERMOST_SHOWN = 8;
const OUTERMOST_SHOWN = 2;
const STEPS_TO_PREPARE_A_CALL = 6;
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
    const beyond = this.upcoming() ?? this.leftOver(calls.at(-1));
    byId("frames").replaceChildren(...cards, ...(beyond ? [beyond] : []));
    const pointed = this.baseRows.get(this.replay.value(SBP));
    pointed?.append(element("span", "pointer", "◂ SBP"));
    reveal(byId("stack"), innermost);
    if (beyond) reveal(byId("stack"), beyond);
    afterDrawing(() => this.drawLinks());
  }

  // The frames to draw, outermost first, each with the position where it stands.
  calls() {
    const calls = [];
    const { code, startUp } = this.replay.program;
    let position = this.replay.position();
    for (let frame = this.replay.frame(); frame; frame = frame.caller) {
      const shown = calls.length < INNERMOST_SHOWN || frame.depth < OUTERMOST_SHOWN;
      if (shown && !(calls.length && code[position].owner === startUp))
        calls.push({ frame, position });
      position = frame.call;
    }
    return calls.reverse();
  }

  card({ frame, position }, isInnermost) {
    const instruction = this.replay.program.code[position];
    if (!instruction)
      return element("div", "frame innermost", element("h3", "", "Outside the program"));
    const variables = this.memory.variables(instruction.author, position);
    const inSlot = (place) => this.inSlot(place, frame, position);
    const links = frame.call === NONE ? [] : (this.procedures.get(instruction.owner)?.link ?? []);
    const state = `${isInnermost ? "at" : "waits at"} ${this.describe(position)}`;
    return aligned(
      element(
        "div",
        isInnermost ? "frame innermost" : "frame",
        element("h3", "", instruction.author, element("small", "", state)),
        ...(frame.base === null
          ? links.map((cell, digit) => this.link(cell, digit))
          : this.slots(frame, position)),
        ...variables
          .filter(({ place, length }) => length || !inSlot(place))
          .map((variable) => this.memory.variable(variable, frame.base)),
      ),
    );
  }

  size(position) {
    return this.procedures.get(this.replay.program.code[position].owner)?.size ?? RET_IC + 1;
  }

  inSlot(place, frame, position) {
    return (
      frame.base !== null &&
      place?.inFrame &&
      place.offset >= 0 &&
      place.offset < this.size(position)
    );
  }

  // In compiled code, a slot with neither a name nor a value is left out.
  slots(frame, position) {
    const { memory, replay } = this;
    const { code, compiled } = replay.program;
    const names = new Map();
    for (const { name, place, length } of memory.variables(code[position].author, position)) {
      if (place?.inFrame) names.set(Number(place.offset), [name, length && `where ${name}[0] is`]);
      if (length?.inFrame) names.set(Number(length.offset), [`len(${name})`]);
    }
    const rows = [
      this.callerLink(cellAt(frame.base, RET_SP)),
      this.returnAddress(cellAt(frame.base, RET_IC), RET_IC),
    ];
    for (let offset = RET_IC + 1; offset < this.size(position); offset++) {
      const cell = cellAt(frame.base, offset);
      const [name = "", note = null] = names.get(offset) ?? [];
      const isSpare = compiled && !name;
      memory.names.set(cell, name);
      if (isSpare && replay.value(cell) === null) continue;
      rows.push(memory.slot(cell, name, { offset, note, kind: isSpare ? "spare" : "" }));
    }
    return rows;
  }

  callerLink(cell) {
    const saved = this.replay.value(cell);
    const note = saved && "the caller's SBP";
    const row = this.memory.slot(cell, "RetSP", { offset: RET_SP, kind: "ret-sp", note });
    this.memory.names.set(cell, "RetSP");
    this.baseRows.set(cell, row);
    this.links.push([row, saved]);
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
    return this.memory.slot(cell, "caller", {
      kind: "ret-ic",
      note: `binary digit ${digit} of its number`,
    });
  }

  // The frame of a call that is being prepared, if it has one.
  upcoming() {
    const { replay } = this;
    const { code, compiled } = replay.program;
    const last = Math.min(
      replay.length,
      replay.step + (compiled ? 8 : 1) * STEPS_TO_PREPARE_A_CALL,
    );
    let step = replay.step;
    while (step < last && replay.frame(step) === replay.frame()) {
      if (compiled && replay.line(step) !== replay.line()) return null;
      step++;
    }
    const [frame, entry] = [replay.frame(step), replay.position(step)];
    if (frame.caller !== replay.frame() || frame.base === null || entry === NONE) return null;
    const title = element(
      "h3",
      "",
      element("small", "", `Being prepared: the frame of ${code[entry].owner}`),
    );
    return aligned(element("div", "frame beyond", title, ...this.slots(frame, entry)));
  }

  // Hand-written code may read its result from the frame that a call has left behind.
  leftOver({ frame, position }) {
    const { memory, replay } = this;
    const procedure = this.procedures.get(replay.program.code[position]?.owner);
    if (frame.base === null || !procedure) return null;
    const rows = [];
    for (let offset = procedure.size; offset < procedure.reach; offset++) {
      const cell = cellAt(frame.base, offset);
      if (replay.value(cell) !== null) rows.push(memory.slot(cell, "", { offset, kind: "spare" }));
    }
    const title = element("h3", "", element("small", "", "Past the top of the stack"));
    return rows.length ? element("div", "frame beyond", title, ...rows) : null;
  }

  describe(position) {
    const { code, compiled } = this.replay.program;
    return compiled && code[position]?.line
      ? `line ${code[position].line}`
      : `position ${position}`;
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
      arrow.setAttribute(
        "d",
        `${curve} m${-tip} ${-tip * 0.7} l${tip} ${tip * 0.7} l${-tip} ${tip}`,
      );
      return [arrow];
    });
    svg.replaceChildren(...arrows);
  }
}

// Gives the card's names one width, so that its values stand in a column.
function aligned(card) {
  const lengths = [...card.querySelectorAll(".name")].map((name) => name.textContent.length);
  card.style.setProperty("--name-width", `${Math.min(12, Math.max(5, ...lengths))}ch`);
  return card;
}
