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
// Some web servers give .mjs a type that browsers refuse to run.
for (const name of ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"]) {
  cpSync(`node_modules/pyodide/${name}`, `${site}/pyodide/${name.replace(".mjs", ".js")}`);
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
try {
  pyodide.runPython(readFileSync("pack.py", "utf8"));
} catch (error) {
  console.error(error.message); // Node would print a megabyte of Pyodide's source with it
  process.exit(1);
}
writeFileSync(`${site}/pdsc.zip`, pyodide.FS.readFile("/pdsc.zip"));
writeFileSync(`${site}/pyodide/python_stdlib.zip`, pyodide.FS.readFile("/python_stdlib.zip"));
console.log(`The site is in ${resolve(site)}`);
