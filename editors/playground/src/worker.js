// pdsc itself, on Pyodide. One job at a time; the page ends a job by ending the worker.
import { loadPyodide } from "./pyodide/pyodide.mjs";

async function start() {
  const archive = fetch("pdsc.zip").then((response) => response.arrayBuffer());
  const pyodide = await loadPyodide({ indexURL: new URL("pyodide/", location.href).href });
  pyodide.FS.writeFile("/pdsc.zip", new Uint8Array(await archive));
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
    postMessage({ kind: "failure", text: String(error).trim().split("\n").pop() });
  }
};
