"""The theorem that the contracts' own functions exist, so that their laws are no contradiction."""

from pdsc.mizar.contracts.existence import Existence
from pdsc.mizar.contracts.functions import Definition
from pdsc.mizar.prover.gaps import NoArgument
from pdsc.mizar.prover.notation import joined, text, typed
from pdsc.mizar.prover.scope import Scope


def existence_theorem(scope: Scope, definitions: list[Definition]) -> tuple[list[str], list[str]]:
    """Its lines, and the names of the functions that it leaves out. `scope` must be empty."""
    shown: list[Definition] = []
    unchecked: list[str] = []
    labels: list[str] = []
    for each in definitions:
        uses = each.translator.effects.uses
        is_in_cycle = len(uses.component_of[each.name]) > 1
        if is_in_cycle or not uses.reached_from([each.name]).isdisjoint(unchecked):
            unchecked.append(each.name)
            continue
        trial, start = scope.inner(), len(scope.lines)
        trial.depth = scope.depth
        try:
            labels += Existence(trial, each).write()
        except NoArgument:
            del scope.lines[start:]
            unchecked.append(each.name)
        else:
            scope = trial
            shown.append(each)
    if not shown:
        return [], unchecked

    laws = [text(law) for each in shown for law in each.laws()]
    functions = [each.function for each in shown]
    scope.take(functions)
    for law, label in zip(laws, labels, strict=True):
        scope.thus(law, label)
    head = ":: There are functions that meet what the last theorem supposes of them."
    claim = f"theorem ex {typed(functions)} st {joined(laws)}"
    return [head, claim, "proof", *scope.lines, "end;", ""], unchecked
