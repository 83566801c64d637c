// The recorded run, at any step. Cells and values are decimal text; see recording.py.

const NONE = -1;

class Replay {
  constructor(run, program) {
    this.run = run;
    this.program = program;
    this.length = run.writeCounts.length;
    this.step = 0;
    this.indexOf = new Map(run.cells.map((cell, index) => [cell, index]));
    this.inOrder = [...run.cells]
      .sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
      .map((cell) => this.indexOf.get(cell));
    this.memory = new Int32Array(run.cells.length).fill(NONE);
    for (const [cell, value] of run.first) this.memory[cell] = value;
    this.firstWrite = new Int32Array(this.length + 1);
    run.writeCounts.forEach((count, step) => {
      this.firstWrite[step + 1] = this.firstWrite[step] + count;
    });
    const scratch = this.memory.slice();
    this.overwritten = new Int32Array(run.writes.length / 2).map((_, write) => {
      const old = scratch[run.writes[2 * write]];
      scratch[run.writes[2 * write]] = run.writes[2 * write + 1];
      return old;
    });
    this.frames = [];
    for (const [caller, call, base] of run.frames) {
      const depth = caller === NONE ? 0 : this.frames[caller].depth + 1;
      this.frames.push({ caller: this.frames[caller], call, base, depth });
    }
  }

  seek(step) {
    step = Math.max(0, Math.min(this.length, step));
    const { writes } = this.run;
    const goal = this.firstWrite[step];
    let write = this.firstWrite[this.step];
    for (; write < goal; write++) this.memory[writes[2 * write]] = writes[2 * write + 1];
    while (write-- > goal) this.memory[writes[2 * write]] = this.overwritten[write];
    this.step = step;
  }

  position(step = this.step) {
    return this.run.positions[step];
  }

  line(step = this.step) {
    return this.program.code[this.position(step)]?.line ?? 0;
  }

  frame(step = this.step) {
    return this.frames[this.run.frameAt[step]];
  }

  // The cell's value, or null while it is unset.
  value(cell) {
    return this.run.values[this.memory[this.indexOf.get(cell)]] ?? null;
  }

  // The cells that are set, lowest first.
  setCells() {
    return this.inOrder
      .filter((index) => this.memory[index] !== NONE)
      .map((index) => this.run.cells[index]);
  }

  // What the step that led here wrote, by cell.
  changes(step = this.step) {
    const { cells, values, writes } = this.run;
    const changes = new Map();
    const first = this.firstWrite[Math.max(0, step - 1)];
    for (let write = first; write < this.firstWrite[step]; write++) {
      const before = values[this.overwritten[write]] ?? null;
      changes.set(cells[writes[2 * write]], { before, after: values[writes[2 * write + 1]] });
    }
    return changes;
  }

  // The cells that the next instruction's operands stand for.
  operands() {
    const indexes = this.run.operands.slice(2 * this.step, 2 * this.step + 2);
    return indexes.filter((index) => index !== NONE).map((index) => this.run.cells[index]);
  }

  startsLine(step) {
    if (step === 0 || step === this.length) return true;
    const moved =
      this.line(step) !== this.line(step - 1) || this.frame(step) !== this.frame(step - 1);
    return this.line(step) !== 0 && moved;
  }

  // The nearest step in that direction where a line begins.
  nextLine(direction) {
    let step = Math.max(0, Math.min(this.length, this.step + direction));
    while (!this.startsLine(step)) step += direction;
    return step;
  }

  // The next step that passes the test, going round from the end to the start.
  find(test) {
    for (let ahead = 1; ahead <= this.length; ahead++) {
      const step = (this.step + ahead) % (this.length + 1);
      if (test(step)) return step;
    }
    return this.step;
  }

  // Where `return` goes when RetIC holds this value.
  returnPosition(saved) {
    const size = magnitude(BigInt(saved));
    return this.program.edition === "1999" ? size / 2n + 1n : size + 2n;
  }
}

const magnitude = (n) => (n < 0n ? -n : n);
const cellAt = (base, offset) => String(magnitude(BigInt(base) + BigInt(offset)));
