// The source and the machine code, each with its heat and its current line.

const ROWS_IN_CHUNK = 100;
const SCROLL_MARGIN = 24;
const SOURCE_PATTERNS = [
  /\/\/.*/,
  /\b(?:proc|var|const|if|else|while|for|in|break|continue|return|assert|and|or|not)\b/,
  // These are not reserved, so they count only before what could not follow a variable.
  /\b(?:requires|ensures|returns|invariant|decreases|claim|by)(?= +(?!and\b|or\b|in\b)-?[\w(])/,
  /\bdecreases(?= +\*)/,
  /\b(?:forall|exists)(?= +\S+ +in\b)/,
];
const SOURCE_WORDS = new RegExp(`(${SOURCE_PATTERNS.map((each) => each.source).join("|")})`);

class Listing {
  constructor(pane, rows) {
    this.pane = pane;
    this.marked = [];
    const hottest = rows.reduce((most, row) => Math.max(most, row.steps), 1);
    const chunks = (this.chunks = []);
    pane.style.setProperty("--digits", String(rows.length).length);
    pane.style.setProperty("--heat-digits", Math.max(3, grouped(hottest).length));
    this.rows = rows.map((row, index) => {
      // The browser lays out only those chunks of a long listing that are in view.
      if (index % ROWS_IN_CHUNK === 0) chunks.push(element("div", "chunk"));
      const heat = element("span", "heat", row.steps ? grouped(row.steps) : "");
      heat.style.setProperty("--share", row.steps / hottest);
      const node = element(
        "div",
        row.steps ? "line runs" : "line",
        element("span", "number", String(row.number)),
        element("span", "text", ...row.text),
        heat,
      );
      node.addEventListener("click", () => getSelection().isCollapsed && row.visit());
      chunks.at(-1).append(...row.labels.map((name) => element("div", "label", `${name}:`)), node);
      return node;
    });
    pane.append(...chunks);
  }

  // `marks` gives, for each class name, the indexes of the rows that get it.
  mark(marks) {
    for (const [row, name] of this.marked) row.classList.remove(name);
    this.marked = Object.entries(marks).flatMap(([name, indexes]) =>
      indexes.filter((index) => this.rows[index]).map((index) => [this.rows[index], name]),
    );
    // Chunks that come into view are drawn a frame late, unless they are asked for.
    const chunk = Math.floor(Math.max(0, marks.current[0]) / ROWS_IN_CHUNK);
    const near = this.chunks.slice(Math.max(0, chunk - 1), chunk + 2);
    this.marked.push(...near.map((node) => [node, "near"]));
    for (const [row, name] of this.marked) row.classList.add(name);
    const current = this.rows[marks.current[0]];
    if (current) reveal(this.pane, current, SCROLL_MARGIN);
  }
}

class Listings {
  constructor(replay, goTo) {
    const { code, source, labels, compiled } = replay.program;
    const counts = code.map(() => 0);
    for (let step = 0; step < replay.length; step++) counts[replay.position(step)]++;
    this.replay = replay;
    this.positionsOf = source.map(() => []);
    code.forEach(({ line }, position) => this.positionsOf[line - 1]?.push(position));
    const labelsAt = code.map(() => []);
    for (const [name, position] of labels) labelsAt[position]?.push(name);

    this.code = new Listing(
      byId("code"),
      code.map(({ text }, position) => ({
        number: position,
        text: [text],
        labels: labelsAt[position],
        steps: counts[position],
        visit: () => goTo(replay.find((step) => replay.position(step) === position)),
      })),
    );
    this.source = new Listing(
      byId("source"),
      source.map((text, index) => ({
        number: index + 1,
        text: highlighted(text, compiled ? SOURCE_WORDS : /(::.*)/),
        labels: [],
        steps: this.positionsOf[index].reduce((sum, position) => sum + counts[position], 0),
        visit: () =>
          goTo(replay.find((step) => replay.line(step) === index + 1 && replay.startsLine(step))),
      })),
    );
  }

  show() {
    const { replay } = this;
    const line = replay.line();
    const { call } = replay.frame();
    this.source.mark({ current: [line - 1] });
    this.code.mark({
      current: [replay.position()],
      related: this.positionsOf[line - 1] ?? [],
      waiting: call === NONE ? [] : [call + 1],
    });
  }
}

function highlighted(text, pattern) {
  return text.split(pattern).map((part, index) => {
    if (index % 2 === 0) return part;
    return element("span", /^\w/.test(part) ? "keyword" : "comment", part);
  });
}
