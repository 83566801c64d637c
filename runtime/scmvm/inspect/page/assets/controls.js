// Puts the page together, and connects its buttons and keys.

const PAGE_OF_STEPS = 100;

class Page {
  constructor(data) {
    const replay = (this.replay = new Replay(data.run, data.program));
    const goTo = (step) => this.goTo(step);
    this.variablesOf = new Map();
    for (const variable of data.program.variables) {
      if (!this.variablesOf.has(variable.procedure)) this.variablesOf.set(variable.procedure, []);
      this.variablesOf.get(variable.procedure).push(variable);
    }
    this.playing = null;
    this.listings = new Listings(replay, goTo);
    this.stack = new Stack(replay);
    this.commentary = new Commentary(replay, data.cutShort);
    this.plot = new Plot(replay, goTo);
    this.output = new Output(replay, data.run.printed);
    this.arrange(data);
    this.connect();
    this.setTheme(matchMedia("(prefers-color-scheme: dark)").matches);
    this.followAddress();
  }

  arrange({ machine, status, ending, cutShort, program }) {
    byId("machine").textContent = program.hasFrames
      ? `${machine}, ${program.edition} edition`
      : machine;
    byId("ending").textContent =
      status === "ok" && ending.length ? `Result: ${ending.join("; ")}` : ending.join(" ");
    byId("ending").classList.toggle("failed", status !== "ok");
    byId("cut-short").textContent = cutShort;
    byId("cut-short").hidden = !cutShort;
    byId("slider").max = this.replay.length;
    const main = document.querySelector("main");
    const noSource = program.source.length === 0;
    const noStack = program.procedures.length === 0;
    main.classList.toggle("no-source", noSource);
    main.classList.toggle("no-stack", noStack);
    for (const id of ["source-pane", "line-back", "line-forward"]) byId(id).hidden = noSource;
    byId("stack-pane").hidden = noStack;
    if (noStack) document.querySelector("#cells-pane h2").textContent = "Cells";
  }

  connect() {
    const { replay } = this;
    const by = (steps) => () => this.goTo(replay.step + steps);
    const byLine = (direction) => () =>
      this.goTo(
        replay.program.source.length ? replay.nextLine(direction) : replay.step + direction,
      );
    const actions = [
      ["to-start", "Home", () => this.goTo(0)],
      ["line-back", "Shift ArrowLeft", byLine(-1)],
      ["back", "ArrowLeft", by(-1)],
      ["play", " ", () => (this.playing ? this.pause() : this.play())],
      ["forward", "ArrowRight", by(1)],
      ["line-forward", "Shift ArrowRight", byLine(1)],
      ["to-end", "End", () => this.goTo(replay.length)],
      [null, "PageUp", by(-PAGE_OF_STEPS)],
      [null, "PageDown", by(PAGE_OF_STEPS)],
    ];
    for (const [id, , act] of actions) byId(id)?.addEventListener("click", act);
    const keys = new Map(actions.map(([, key, act]) => [key, act]));
    addEventListener("keydown", (event) => {
      const act = keys.get(event.shiftKey ? `Shift ${event.key}` : event.key);
      if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      act();
    });
    // Some browsers would also click the focused button when Space is released.
    addEventListener("keyup", (event) => event.key === " " && event.preventDefault());
    byId("slider").addEventListener("input", (event) => this.goTo(Number(event.target.value)));
    byId("theme").addEventListener("click", () =>
      this.setTheme(document.documentElement.dataset.theme !== "dark"),
    );
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", (event) =>
      this.setTheme(event.matches),
    );
    addEventListener("hashchange", () => this.followAddress());
    addEventListener("resize", () => {
      this.plot.draw();
      this.show(replay.step);
    });
  }

  // run.html#40 opens at step 40.
  followAddress() {
    this.goTo(Math.trunc(Number(location.hash.slice(1))) || 0);
  }

  setTheme(dark) {
    document.documentElement.dataset.theme = dark ? "dark" : "light";
    this.plot.draw();
  }

  goTo(step) {
    this.pause();
    this.show(step);
  }

  play() {
    const { replay } = this;
    if (replay.step === replay.length) this.show(0);
    let [then, owed] = [performance.now(), 1];
    const tick = (now) => {
      owed += (Math.max(0, Math.min(now - then, 250)) / 1000) * Number(byId("speed").value);
      then = now;
      if (owed >= 1) this.show(replay.step + Math.floor(owed));
      owed %= 1;
      if (replay.step === replay.length) this.pause();
      else this.playing = requestAnimationFrame(tick);
    };
    this.playing = requestAnimationFrame(tick);
    byId("play").textContent = "Pause";
  }

  pause() {
    cancelAnimationFrame(this.playing);
    this.playing = null;
    byId("play").textContent = "Play";
  }

  show(step) {
    const { replay } = this;
    replay.seek(step);
    byId("slider").value = replay.step;
    byId("counter").textContent = `Step ${grouped(replay.step)} of ${grouped(replay.length)}`;
    const memory = new Memory(replay, this.variablesOf);
    this.stack.show(memory);
    memory.showOthers(byId("cells"));
    this.commentary.show(memory);
    this.listings.show();
    this.plot.show();
    this.output.show();
    finishDrawing();
  }
}

new Page(JSON.parse(byId("data").textContent));
