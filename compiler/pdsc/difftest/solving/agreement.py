"""When a path of the machine code, followed to its end, ends otherwise than the source."""

from pdsc.difftest.solving.machine import Path
from pdsc.difftest.solving.source import ANY_INDEX, SourceRuns
from pdsc.symbolic import terms
from pdsc.symbolic.terms import FALSE, ZERO, Term, compare, number
from scmvm.state import status_at


def differs(path: Path, source: SourceRuns) -> Term:
    """Where the path has strayed, nothing is known of its cells, so it may differ."""
    status = status_at(path.program, path.position)
    agrees = _ends_alike(path, source) if status == "ok" else _traps_alike(path, source, status)
    return terms.every(path.condition, terms.some(path.strays, terms.negation(agrees)))


def _traps_alike(path: Path, source: SourceRuns, kind: str | None) -> Term:
    debug = path.program.debug
    origin = debug.origins.get(path.position) if debug else None
    line = origin.line if origin else 0  # 0 if it is not known
    ways = [
        terms.every(trap.when, compare("==", trap.printed, path.lines))
        for trap in source.traps
        if trap.kind == kind and line in (0, trap.line)
    ]
    return terms.some(*ways)


def _ends_alike(path: Path, source: SourceRuns) -> Term:
    if len(path.program.outputs) != len(source.results):
        return FALSE
    alike = [source.ends_well, compare("==", source.lines, path.lines)]
    for cell, result in zip(path.program.outputs, source.results, strict=True):
        alike.append(compare("==", path.read(number(cell)), result))
    for base, array in zip(path.array_bases, source.arrays, strict=True):
        is_equal = compare("==", path.any_element(base), terms.select(array.contents, ANY_INDEX))
        alike.append(terms.implies(terms.within(ANY_INDEX, ZERO, array.length), is_equal))
    return terms.every(*alike)
