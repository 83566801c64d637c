// The lines that the program has printed up to the present step.

const MOST_LINES_SHOWN = 200;

class Output {
  constructor(replay, printed) {
    this.replay = replay;
    this.printed = printed; // [step, line], in order
    byId("output-pane").hidden = !replay.program.prints;
  }

  show() {
    const { step } = this.replay;
    const count = this.printed.findLastIndex(([when]) => when <= step) + 1;
    const first = Math.max(0, count - MOST_LINES_SHOWN);
    const lines = this.printed
      .slice(first, count)
      .map(([when, line]) => element("div", when === step ? "changed" : "", line));
    if (first) lines.unshift(element("p", "omitted", `${grouped(first)} earlier lines`));
    const pane = byId("output");
    pane.replaceChildren(...lines);
    afterDrawing(() => (pane.scrollTop = pane.scrollHeight));
  }
}
