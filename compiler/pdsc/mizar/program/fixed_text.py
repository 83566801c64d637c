"""The parts of articles that are written out in the folder text/."""

from importlib.resources import files

from pdsc.mizar.program.terms import Dialect


def fixed_text(dialect: Dialect, *names: str) -> str:
    folder = files("pdsc.mizar") / "text"
    text = "\n".join((folder / f"{name}.miz").read_text(encoding="ascii") for name in names)
    cell = dialect.cell_notation.format("")
    return text.replace("{machine}", dialect.machine).replace("{cell}", cell)
