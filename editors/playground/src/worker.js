// pdsc itself, on Pyodide. One job at a time; the page ends a job by ending the worker.
import createPyodideModule from "./pyodide/pyodide.asm.js";
import { loadPyodide } from "./pyodide/pyodide.js";

async function fetched(name, method) {
  const response = await fetch(name, { method });
  if (!response.ok) throw new Error(`the site's ${name} could not be loaded (${response.status})`);
  return response;
}

// Without its WebAssembly, Pyodide says nothing and waits for ever.
async function checkServer() {
  const { headers } = await fetched("pyodide/pyodide.asm.wasm", "HEAD");
  if (headers.get("Content-Type") !== "application/wasm") {
    throw new Error("the web server must send .wasm files as application/wasm");
  }
}

async function start() {
  const indexURL = new URL("pyodide/", location.href).href;
  const loading = loadPyodide({ indexURL, createPyodideModule, stdin: () => null });
  const [response] = await Promise.all([fetched("pdsc.zip", "GET"), checkServer()]);
  const archive = new Uint8Array(await response.arrayBuffer());
  const pyodide = await loading;
  pyodide.FS.writeFile("/pdsc.zip", archive);
  pyodide.runPython("import sys; sys.path.insert(0, '/pdsc.zip')");
  return pyodide.pyimport("bridge");
}

const bridge = start();

onmessage = async ({ data }) => {
  try {
    const tell = (kind, text) => postMessage({ kind, text });
    const result = (await bridge).answer(JSON.stringify(data), tell);
    postMessage({ kind: "result", result: JSON.parse(result) });
  } catch (error) {
    postMessage({ kind: "failure", text: String(error.message).trim().split("\n").pop() });
  }
};
