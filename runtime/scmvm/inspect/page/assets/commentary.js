// Says in words what the last step did and what the next will do.

// How the operators and relations of machines/effects.py are printed, where that differs.
const SYMBOLS = { "==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "-": "−", "*": "×" };
const symbol = (text) => SYMBOLS[text] ?? text;

class Commentary {
  constructor(replay, cutShort) {
    this.replay = replay;
    this.cutShort = cutShort;
  }

  show(memory) {
    const { replay } = this;
    this.names = memory.names;
    if (replay.step === 0)
      byId("last").replaceChildren(element("p", "", "This is the first state."));
    else
      byId("last").replaceChildren(
        this.heading(replay.step - 1),
        element("p", "", ...this.effects(memory.changes)),
      );
    byId("next").replaceChildren(this.heading(replay.step), element("p", "", this.intention()));
  }

  heading(step) {
    const position = this.replay.position(step);
    const text =
      position === NONE
        ? `position ${this.replay.run.lastPosition}`
        : `${position}: ${this.replay.program.code[position].text}`;
    return element("p", "", element("code", "instruction", text));
  }

  named(cell) {
    const name = this.names.get(cell);
    return name ? `${name} (dl.${cell})` : `dl.${cell}`;
  }

  effects(changes) {
    if (changes.size === 0) return ["No cell changed."];
    return [...changes].map(([cell, { before, after }]) =>
      element("code", "chip changed", `${this.named(cell)}: ${before ?? "unset"} → ${after}`),
    );
  }

  intention() {
    const { replay } = this;
    const position = replay.position();
    if (position === NONE) return "IC has left the program, so the run ends.";
    const { effect, callee } = replay.program.code[position];
    if (effect.kind === "Halt") return "IC rests on a halt, so the run ends.";
    if (replay.step === replay.length) return this.cutShort;
    const [a, b] = replay.operands();
    const value = (cell) => replay.value(cell) ?? "an unset value";
    const stored = replay.changes(replay.step + 1).get(a)?.after;
    const next = replay.position(replay.step + 1);
    const target = `position ${next === NONE ? replay.run.lastPosition : next}`;
    switch (effect.kind) {
      case "Assign":
        if (effect.hasConstant) return `Stores ${stored} in ${this.named(a)}.`;
        return `Copies ${value(b)} from ${this.named(b)} to ${this.named(a)}.`;
      case "Update":
        if (effect.hasConstant) return `Takes ${this.named(a)} from ${value(a)} to ${stored}.`;
        return `${this.named(a)} becomes ${value(a)} ${symbol(effect.operator)} ${value(b)}, the latter from ${this.named(b)}.`;
      case "Branch": {
        const outcome = next === position + 1 ? "goes straight on" : `jumps to ${target}`;
        return `Jumps if ${this.named(a)} ${symbol(effect.relation)} 0. It holds ${value(a)}, so the run ${outcome}.`;
      }
      case "Divide":
        return `Divides ${value(a)} by ${value(b)}: the quotient goes to ${this.named(a)}, then the remainder to ${this.named(b)}.`;
      case "Jump":
        return callee === null ? `Jumps to ${target}.` : `Calls ${callee}: jumps to ${target}.`;
      case "SaveIC": {
        const saved =
          replay.program.edition === "1999"
            ? `address, 2·${position}+2 = ${2 * position + 2}`
            : `position, ${position}`;
        return `Stores its own ${saved}, in ${this.named(a)}. The return will go to position ${position + 2}.`;
      }
      case "Return":
        return `Restores ${value(a)} from RetSP. RetIC holds ${value(b)}, so the run resumes at ${target}.`;
    }
  }
}
