"""Runs in Pyodide at build time, and packs the page's Python so that it starts quickly.

Compiling source is most of the cost of an import there, and networkx imports some 280 modules.
"""

import importlib
import importlib.util
import marshal
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path("/packages")
STARTED = ("bridge", "pdsc.pipeline.pass_log", "pdsc.cli.commands.run", "pdsc.cli.commands.trace")
UNUSED = re.compile(
    r"pdsc/(difftest|prove|infer|symbolic|mizar|lsp)/|scmvm/(native|inspect/debugger)/|ply/cpp|__pycache__"
)
FAMILY = r"(algorithms|generators|readwrite|linalg|drawing)\b"
# This takes the place of networkx's own imports of those families.
LOOK_UP = """
import importlib
HOMES = {homes!r}
def __getattr__(name):
    if name not in HOMES:
        raise AttributeError(name)
    globals()[name] = found = getattr(importlib.import_module(HOMES[name]), name)
    return found
"""

Files = Iterator[tuple[str, bytes]]


def byte_code(name: str, source: str | bytes, docstrings: bool) -> tuple[str, bytes]:
    code = compile(source, name, "exec", dont_inherit=True, optimize=0 if docstrings else 2)
    return f"{name}c", importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)


def in_family(module: str) -> bool:
    return bool(re.match(rf"networkx\.{FAMILY}", module))


def networkx_names(source: str) -> set[str]:
    return set(re.findall(r"\bnx\.(\w+)", re.sub(r'(?s)""".*?"""', "", source)))


def networkx_sources(used: set[str]) -> dict[str, str]:
    """Its core, and the modules behind the names that pdsc or those modules use."""
    names = vars(importlib.import_module("networkx"))
    homes = {name: str(getattr(value, "__module__", "")) for name, value in names.items()}
    homes = {name: home for name, home in homes.items() if in_family(home)}
    kept = [name for name in sys.modules if name.startswith("networkx") and not in_family(name)]
    kept += sorted({homes[name] for name in used & homes.keys()})
    sources: dict[str, str] = {}
    for module in kept:
        path = Path(str(sys.modules[module].__file__)).relative_to(ROOT)
        text = (ROOT / path).read_text()
        if module == "networkx":
            text = re.sub(rf"(?m)^from networkx( import |\.){FAMILY}.*", "", text)
            text = text.partition("def __getattr__")[0] + LOOK_UP.format(homes=homes)
        elif in_family(module):
            sources |= {f"{parent}/__init__.py": "" for parent in path.parents[:-2]}
            kept += sorted({homes[name] for name in networkx_names(text) & homes.keys()} - {*kept})
        sources[str(path)] = text
    return sources


def packages() -> Files:
    used: set[str] = set()
    paths = [path for name in ("pdsc", "scmvm", "ply") for path in (ROOT / name).rglob("*")]
    for path in sorted([*paths, ROOT / "bridge.py"]):
        name = str(path.relative_to(ROOT))
        if path.is_dir() or UNUSED.search(name):
            continue
        if path.suffix == ".py":
            used |= networkx_names(path.read_text())
            yield byte_code(name, path.read_text(), docstrings=True)
        else:
            yield name, path.read_bytes()
    for name, text in networkx_sources(used).items():
        yield byte_code(name, text, docstrings=False)


def standard_library() -> Files:
    """All of it, since any part may be imported late; but only what is loaded now as byte code."""
    loaded = {getattr(module, "__file__", "") for module in list(sys.modules.values())}
    path = next(each for each in sys.path if each.endswith(".zip"))
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if f"{path}/{name}" in loaded:
                yield byte_code(name, archive.read(name), docstrings=False)
            else:
                yield name, archive.read(name)


def write(path: str, files: Files) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files:
            archive.writestr(name, content)


if __name__ == "__main__":
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(ROOT))
    for each in STARTED:
        importlib.import_module(each)
    write("/pdsc.zip", packages())
    write("/python_stdlib.zip", standard_library())
