"""Which procedures are proved, in which settings, and all their obligations."""

from collections.abc import Callable

from pdsc.frontend.walking import clauses_in
from pdsc.prove.generator import Generator
from pdsc.prove.obligations import Obligation, Unit
from pdsc.symbolic.execution import TooLarge
from pdsc.symbolic.functions import Functions
from scmvm.text import quote

_TOO_LARGE = (
    "with the procedures that it calls read through, this is too large to prove; "
    "give them contracts, so that each is read once"
)


class Units:
    def __init__(
        self, functions: Functions, generator: Callable[[Functions, Unit], Generator] = Generator
    ) -> None:
        self._functions = functions
        self._effects = effects = functions.effects
        self._generator = generator
        self._tried: set[Unit] = set()
        self.generators: dict[Unit, Generator] = {}
        self.obligations: list[Obligation] = []
        for name in effects.roots:
            self._add(self._plain_unit(name, is_root=True))
        in_clauses = effects.called_by_clauses()
        functions_used = effects.uses.reached_from(effects.roots) & effects.functions
        for name, procedure in effects.procedures.items():
            if effects.is_transparent(name):
                needs_proof = name in in_clauses
            elif name in in_clauses or name in functions_used:
                needs_proof = True
            else:  # code may call it only on a path that is never taken
                is_left = all(unit.name != name for unit in self._tried)
                needs_proof = is_left and bool(clauses_in(procedure))
            if needs_proof:
                self._add(self._plain_unit(name))
        self._refuse_circles()
        rank = {name: n for n, names in enumerate(effects.uses.components) for name in names}
        self.obligations.sort(key=lambda each: rank[each.unit.name])

    def _plain_unit(self, name: str, is_root: bool = False) -> Unit:
        """Code proves a transparent procedure where it calls it, which says nothing of clauses."""
        effects = self._effects
        aliases = (None,) * len(effects.procedures[name].parameters)
        if name in effects.functions or name in effects.lemmas:
            is_code = name in effects.executed and (is_root or not effects.is_transparent(name))
            return Unit(name, aliases, is_definition=not is_code)
        return Unit(name, aliases, is_outside_main=name not in effects.running)

    def _add(self, first: Unit) -> None:
        pending = [first]
        for unit in pending:
            if unit in self._tried:
                continue
            self._tried.add(unit)
            try:
                generator = self._generator(self._functions, unit)
                generator.generate()
            except (TooLarge, RecursionError) as error:
                procedure = self._effects.procedures[unit.name]
                at = error.at if isinstance(error, TooLarge) else procedure.at
                self.obligations.append(Obligation("size", at, "", unit, obstacle=_TOO_LARGE))
                continue
            self.generators[unit] = generator
            self.obligations += generator.obligations
            pending += generator.callees

    def _refuse_circles(self) -> None:
        for name, call in self._functions.circular.items():
            obstacle = (
                f"whether {quote(name)} has a value cannot depend on its own values, as it does "
                "through this call; test it in the body, or state it in an 'ensures'"
            )
            unit = self._plain_unit(name)
            self.obligations.append(Obligation("definition", call.at, "", unit, obstacle=obstacle))
