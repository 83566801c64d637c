"""Which declaration each name means, and which declarations nothing uses."""

from dataclasses import dataclass, field
from typing import Literal

from pdsc.frontend import tree
from pdsc.frontend.diagnostics import Report
from scmvm.errors import did_you_mean
from scmvm.text import quote

Kind = Literal["constant", "scalar", "array"]
Role = Literal["variable", "parameter", "counter", "bound", "result"]

FOREIGN_VALUES = {"True": "true", "False": "false", "TRUE": "true", "FALSE": "false"}


@dataclass(slots=True)
class Binding:
    symbol: tree.Symbol
    at: tree.Position
    role: Role = "variable"
    is_read: bool = False
    is_assigned: bool = False
    last_read: tree.Position = tree.NOWHERE
    # A parameter's assignments that no read has followed, and where their outermost loop starts.
    unread_stores: list[tuple[tree.Position, tree.Position]] = field(default_factory=list)


class Scopes:
    def __init__(self, report: Report, procedures: dict[str, tree.Procedure]) -> None:
        self.report = report
        self.procedures = procedures
        self.blocks: list[dict[str, Binding]] = [{}]
        self.visible: dict[str, list[Binding]] = {}  # innermost last
        self.later_globals: set[str] = set()
        self.hint_on_result = ""  # for where `result` is unknown
        self.hint_on_locals = ""  # for a name that is declared, but cannot be seen from here
        self.unknown: set[str] = set()  # already reported in this procedure

    def enter(self) -> None:
        self.blocks.append({})

    def leave(self) -> None:
        for text, binding in self.blocks.pop().items():
            self.visible[text].pop()
            is_variable = binding.role == "variable" and binding.symbol.kind != "constant"
            if is_variable and not binding.is_read and not text.startswith("_"):
                how = "is assigned but never read" if binding.is_assigned else "is never used"
                self.report.warn(binding.at, f"unused variable: {quote(text)} {how}")
            lost = [at for at, loop in binding.unread_stores if binding.last_read < loop]
            if lost and not text.startswith("_"):
                self.report.warn(
                    lost[0],
                    f"the parameter {quote(text)} is assigned but not read afterwards; a number is "
                    "passed by value, so the caller sees no change: return the new value",
                )

    def declare(self, name: tree.Name, kind: Kind, role: Role = "variable") -> None:
        block = self.blocks[-1]
        name.symbol = tree.Symbol(name.text, kind, is_global=len(self.blocks) == 1)
        if earlier := block.get(name.text):
            self.declared_twice(name.text, earlier.at, name.at, earlier.role == "parameter")
            return
        if name.symbol.is_global and name.text in self.procedures:
            first, second = sorted((self.procedures[name.text].at, name.at))
            self.declared_twice(name.text, first, second)
        block[name.text] = Binding(name.symbol, name.at, role)
        self.visible.setdefault(name.text, []).append(block[name.text])

    def declare_again(self, parameter: tree.Name) -> None:
        if parameter.text not in self.blocks[-1]:
            self.blocks[-1][parameter.text] = Binding(parameter.symbol, parameter.at, "parameter")
            self.visible[parameter.text].append(self.blocks[-1][parameter.text])

    def declared_twice(
        self, text: str, first: tree.Position, second: tree.Position, is_parameter: bool = False
    ) -> None:
        where = "as a parameter" if is_parameter else f"on line {first.line}"
        self.report.error(second, f"{quote(text)} is already declared {where}")

    def find(self, text: str) -> Binding | None:
        bindings = self.visible.get(text)
        return bindings[-1] if bindings else None

    def resolve(self, name: tree.Name, is_store: bool = False) -> Binding | None:
        """Link a use to its declaration; None, after an error, if it has none."""
        binding = self.find(name.text)
        if binding is None:
            name.symbol = tree.Symbol(name.text, "constant", value=1)
            if name.text not in self.unknown:
                self.unknown.add(name.text)
                self.report.error(name.at, self._why_unknown(name.text, is_store))
            return None
        name.symbol = binding.symbol
        binding.is_assigned |= is_store
        if not is_store:
            binding.is_read, binding.last_read = True, name.at
            binding.unread_stores.clear()
        return binding

    def _why_unknown(self, text: str, is_store: bool) -> str:
        if text in self.procedures:
            return f"{quote(text)} is a procedure; call it, as in {text}(...)"
        if text in self.later_globals:
            return f"{quote(text)} is not declared yet; only earlier constants can be used here"
        message = f"unknown name {quote(text)}"
        if text in FOREIGN_VALUES:
            return f"{message}; write '{FOREIGN_VALUES[text]}'"
        if text == "result" and self.hint_on_result:
            return f"{message}; {self.hint_on_result}"
        if text in self.visible and self.hint_on_locals:
            return f"{message}; {self.hint_on_locals}"
        in_scope = [name for name, bindings in self.visible.items() if bindings]
        if hint := did_you_mean(text, [*in_scope, "true", "false"]):
            return message + hint
        if text in self.visible:
            return f"{message}; a variable lasts only to the end of the block that declares it"
        return f"{message}; declare it with 'var'" if is_store else message
