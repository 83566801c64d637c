// A worker that does one job at a time, and can be stopped in the middle of any.
export class Engine {
  #worker = null;
  #settle = null;

  get isBusy() {
    return this.#settle !== null;
  }

  warm() {
    this.#worker ??= new Worker("worker.js", { type: "module" });
    return this.#worker;
  }

  // Gives the job's result, or undefined if it was stopped.
  ask(job, request, onNews = () => {}) {
    if (this.isBusy) this.stop();
    const worker = this.warm();
    return new Promise((resolve, reject) => {
      this.#settle = resolve;
      const fail = (text) => {
        reject(new Error(text));
        this.stop();
      };
      worker.onerror = () => fail("the page could not load pdsc; serve it over http or https");
      worker.onmessage = ({ data }) => {
        if (data.kind === "failure") return fail(data.text);
        if (data.kind !== "result") return onNews(data.kind, data.text);
        this.#settle = null;
        resolve(data.result);
      };
      worker.postMessage([job, request]);
    });
  }

  stop() {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#settle?.();
    this.#worker = this.#settle = null;
  }
}
