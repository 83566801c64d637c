// pdsc itself, on Pyodide. One job at a time; the page ends a job by ending the worker.
import createPyodideModule from "./pyodide/pyodide.asm.js";
import { loadPyodide } from "./pyodide/pyodide.js";

async function start() {
  const indexURL = new URL("pyodide/", location.href).href;
  const loading = loadPyodide({ indexURL, createPyodideModule, stdin: () => null });
  const response = await fetch("pdsc.zip");
  if (!response.ok) throw new Error(`the site's pdsc.zip could not be loaded (${response.status})`);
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
    postMessage({ kind: "failure", text: String(error).trim().split("\n").pop() });
  }
};
