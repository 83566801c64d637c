// Writes the site to build/site. It needs Node, and a Python with pip.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";
import { loadPyodide } from "pyodide";

const site = "build/site";
const packages = resolve("build/packages");
rmSync("build", { recursive: true, force: true });
mkdirSync(`${site}/pyodide`, { recursive: true });

await build({
  entryPoints: ["src/page.js", "src/worker.js", "src/page.css"],
  outdir: site,
  bundle: true,
  minify: true,
  format: "esm",
  external: ["./pyodide/*"],
});
cpSync("src/index.html", `${site}/index.html`);
const runtime = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"];
for (const name of [...runtime, "python_stdlib.zip"]) {
  cpSync(`node_modules/pyodide/${name}`, `${site}/pyodide/${name}`);
}

const examples = JSON.parse(readFileSync("examples.json", "utf8")).map(([file, args]) => ({
  name: file.split("/").pop(),
  text: readFileSync(`../../examples/${file}`, "utf8"),
  args,
}));
writeFileSync(`${site}/examples.json`, JSON.stringify(examples));

const python = process.env.PYTHON ?? (process.platform === "win32" ? "py" : "python3");
const wanted = ["ply==3.11", "networkx==3.6.1"];
execFileSync(python, ["-m", "pip", "install", "-q", "--no-deps", "--target", packages, ...wanted], {
  stdio: "inherit",
});
cpSync("../../compiler/pdsc", `${packages}/pdsc`, { recursive: true });
cpSync("../../runtime/scmvm", `${packages}/scmvm`, { recursive: true });
cpSync("src/bridge.py", `${packages}/bridge.py`);

// Byte code suits only the Python that made it, so Pyodide packs its own.
const pyodide = await loadPyodide();
pyodide.mountNodeFS("/packages", packages);
pyodide.runPython(readFileSync("pack.py", "utf8"));
writeFileSync(`${site}/pdsc.zip`, pyodide.FS.readFile("/pdsc.zip"));
console.log(`The site is in ${resolve(site)}`);
