// The depth of the stack over the whole run, with a cursor at the present step.

class Plot {
  constructor(replay, goTo) {
    this.replay = replay;
    this.deepest = replay.frames.reduce((most, frame) => Math.max(most, frame.depth), 0);
    const box = byId("plot");
    const follow = (event) => {
      if (!event.buttons) return;
      const { left, width } = box.getBoundingClientRect();
      box.setPointerCapture(event.pointerId);
      goTo(Math.round(((event.clientX - left) / width) * replay.length));
    };
    box.addEventListener("pointerdown", follow);
    box.addEventListener("pointermove", follow);
  }

  // A column of pixels may cover many steps: it is solid up to their least depth, pale to the most.
  draw() {
    const { replay } = this;
    const canvas = document.querySelector("#plot canvas");
    const width = (canvas.width = Math.round(canvas.clientWidth * devicePixelRatio));
    const height = (canvas.height = Math.round(canvas.clientHeight * devicePixelRatio));
    const pen = canvas.getContext("2d");
    pen.fillStyle = getComputedStyle(canvas).getPropertyValue("--accent");
    const floor = 3 * devicePixelRatio;
    const bar = (x, depth, alpha) => {
      const size = floor + ((height - floor) * depth) / Math.max(1, this.deepest);
      pen.globalAlpha = alpha;
      pen.fillRect(x, height - size, 1, size);
    };
    const stepAt = (x) => Math.round((x / width) * replay.length);
    for (let x = 0; x < width; x++) {
      let [least, most] = [Infinity, 0];
      for (let step = stepAt(x); step <= Math.max(stepAt(x), stepAt(x + 1) - 1); step++) {
        const { depth } = replay.frame(step);
        [least, most] = [Math.min(least, depth), Math.max(most, depth)];
      }
      bar(x, most, 0.3);
      bar(x, least, 0.3);
    }
  }

  show() {
    const { replay } = this;
    byId("cursor").style.left = `${(100 * replay.step) / Math.max(1, replay.length)}%`;
    const depth = `Call depth ${grouped(replay.frame().depth)} of ${grouped(this.deepest)}`;
    byId("depth").textContent = this.deepest ? depth : "No calls";
  }
}
