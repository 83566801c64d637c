"""The ways in which one program can be compiled and run."""

from itertools import product
from typing import NamedTuple

from scmvm.machines.scmpds import EDITIONS
from scmvm.native_start import native_available

JUNK = 1  # the seed of junk memory; always the same, so that `diff` repeats what `fuzz` found


class Build(NamedTuple):
    target: str
    opt: int
    checked: bool = True

    def __str__(self) -> str:
        return f"{self.target} -O{self.opt}{'' if self.checked else ' --unchecked'}"


class Setting(NamedTuple):
    engine: str = "reference"
    edition: str | None = None  # SCMPDS only
    fill: int | None = None

    @property
    def memory(self) -> str:
        return "zeroed" if self.fill is None else "junk"

    @property
    def on_reference(self) -> "Setting":
        return self._replace(engine="reference")

    def __str__(self) -> str:
        edition = f"{self.edition} edition, " if self.edition else ""
        return f"{self.engine} engine, {edition}{self.memory} memory"


def all_builds(targets: list[str], has_checks: bool) -> list[Build]:
    builds = [Build(target, opt) for target in targets for opt in (0, 1, 2)]
    if has_checks and "scmpds" in targets:
        builds += [Build("scmpds", opt, checked=False) for opt in (0, 1, 2)]
    return builds


def editions_of(target: str) -> tuple[str | None, ...]:
    return EDITIONS if target == "scmpds" else (None,)


def engines(has_integers: bool) -> tuple[str, ...]:
    return ("reference", "native") if has_integers and native_available() else ("reference",)


def all_settings(editions: tuple[str | None, ...], has_integers: bool) -> list[Setting]:
    return [
        Setting(engine, edition, fill)
        for edition, fill, engine in product(editions, (None, JUNK), engines(has_integers))
    ]


def translating_settings(editions: tuple[str | None, ...], has_integers: bool) -> list[Setting]:
    """The native engine translates only hot code. These make it translate a short run too."""
    if "native" not in engines(has_integers):
        return []
    return [Setting("translated", editions[0], JUNK), Setting("optimised", editions[-1])]
