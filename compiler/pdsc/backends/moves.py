"""Makes several copies happen as if at once."""

from collections import Counter
from collections.abc import Callable, Iterable

from pdsc.backends.code import Datum, Location


def in_sequence(
    moves: Iterable[tuple[Location, Datum]], spare: Callable[[], Location]
) -> list[tuple[Location, Datum]]:
    """No cell is written while a copy still needs it. Each cycle costs one copy to a spare cell."""
    waiting = {cell: origin for cell, origin in moves if cell != origin}
    if len(waiting) < 2:
        return list(waiting.items())
    readers = Counter(waiting.values())
    ordered: list[tuple[Location, Datum]] = []

    def unwind(cell: Datum) -> None:
        """Fill this cell, then the one that it was read from, and so on."""
        while isinstance(cell, Location) and cell in waiting and not readers[cell]:
            origin = waiting.pop(cell)
            ordered.append((cell, origin))
            readers[origin] -= 1
            cell = origin

    for cell in list(waiting):
        unwind(cell)
    for cell in list(waiting):
        if cell in waiting:
            origin = waiting[cell]
            ordered.append((spare(), origin))
            waiting[cell] = spare()
            readers[origin] -= 1
            unwind(origin)
    return ordered
