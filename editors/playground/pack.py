"""Runs in Pyodide at build time, and packs as byte code only what the page can import."""

import importlib.util
import marshal
import re
import sys
import zipfile
from pathlib import Path

ROOT = Path("/packages")
UNUSED = re.compile(r"pdsc/(difftest|prove|symbolic|mizar|lsp)/|scmvm/native/|__pycache__")
# networkx imports some 280 modules at once. These replace its own lists of them by a look-up.
LAZY = """
import importlib
HOMES = {homes!r}
def __getattr__(name):
    if name not in HOMES:
        raise AttributeError(name)
    globals()[name] = found = getattr(importlib.import_module(HOMES[name]), name)
    return found
"""
FAMILIES = re.compile(r"networkx\.(algorithms|generators|readwrite|linalg|drawing)\b")


def byte_code(source: str, name: str) -> bytes:
    code = compile(source, name, "exec", dont_inherit=True)
    return importlib.util.MAGIC_NUMBER + bytes(12) + marshal.dumps(code)


def networkx_sources(used: set[str]) -> dict[str, str]:
    """Its core, and the modules behind the names that pdsc or those modules use."""
    import networkx

    homes = {name: getattr(value, "__module__", "") for name, value in vars(networkx).items()}
    homes = {name: home for name, home in homes.items() if FAMILIES.match(home or "")}
    loaded = {name: m for name, m in sys.modules.items() if name.split(".")[0] == "networkx"}
    kept = [name for name in loaded if not FAMILIES.match(name)]
    kept += sorted({homes[name] for name in used if name in homes})
    sources = {}
    for name in kept:
        path = Path(loaded[name].__file__)
        text = path.read_text()
        if name == "networkx":
            text = re.sub(
                rf"(?m)^from (networkx import |networkx\.){FAMILIES.pattern[10:]}.*", "", text
            )
            text = re.sub(r"(?s)def __getattr__.*", "", text) + LAZY.format(homes=homes)
        elif FAMILIES.match(name):
            for parent in path.relative_to(ROOT).parents[:-2]:
                sources[f"{parent}/__init__.py"] = ""
            code = re.sub(r'(?s)""".*?"""', "", text)
            needed = {homes.get(word) for word in re.findall(r"nx\.(\w+)", code)}
            kept += sorted(each for each in needed - {*kept} if each)
        sources[str(path.relative_to(ROOT))] = text
    return sources


def pack() -> None:
    sys.dont_write_bytecode = True
    sys.path.insert(0, str(ROOT))
    paths = [path for name in ("pdsc", "scmvm", "ply") for path in (ROOT / name).rglob("*")]
    names = [str(path.relative_to(ROOT)) for path in paths if path.is_file()] + ["bridge.py"]
    names = [name for name in names if not UNUSED.search(name)]
    sources = {name: (ROOT / name).read_text() for name in names if name.endswith(".py")}
    used = {word for text in sources.values() for word in re.findall(r"\bnx\.(\w+)", text)}
    with zipfile.ZipFile("/pdsc.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in (sources | networkx_sources(used)).items():
            archive.writestr(f"{name}c", byte_code(text, name))
        for name in names:
            if name not in sources:
                archive.write(ROOT / name, name)


pack()
