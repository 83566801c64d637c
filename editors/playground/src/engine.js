// A worker that does one job at a time, and can be stopped in the middle of any.
export class Engine {
  #worker = null;
  #job = null;

  get isBusy() {
    return this.#job !== null;
  }

  warm() {
    if (this.#worker) return;
    this.#worker = new Worker("worker.js", { type: "module" });
    this.#worker.onerror = () => this.#fail("pdsc could not be loaded; is the whole site there?");
    this.#worker.onmessage = ({ data }) => {
      if (data.kind === "failure") return this.#fail(data.text);
      if (data.kind !== "result") return this.#job.onNews(data.kind, data.text);
      this.#job.resolve(data.result);
      this.#job = null;
    };
  }

  // Gives the job's result, or undefined if it was stopped.
  ask(job, request, onNews = () => {}) {
    if (this.isBusy) this.stop();
    this.warm();
    this.#worker.postMessage([job, request]);
    return new Promise((resolve, reject) => (this.#job = { resolve, reject, onNews }));
  }

  stop() {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#job?.resolve();
    this.#worker = this.#job = null;
  }

  #fail(text) {
    this.#job?.reject(new Error(text));
    this.stop();
  }
}
