from itertools import product

from pdsc.backends.code import fixed
from pdsc.backends.moves import in_sequence

CELLS, SPARE = [fixed(number) for number in range(2, 7)], fixed(9)


def test_every_parallel_copy_of_five_cells():
    for origins in product([*CELLS, 42], repeat=len(CELLS)):
        memory = {cell: f"old {cell.offset}" for cell in CELLS}
        expected = [memory.get(origin, origin) for origin in origins]
        sequence = in_sequence(zip(CELLS, origins, strict=True), lambda: SPARE)
        for cell, origin in sequence:
            memory[cell] = memory.get(origin, origin)
        assert [memory[cell] for cell in CELLS] == expected
        needed = sum(cell != origin for cell, origin in zip(CELLS, origins, strict=True))
        assert len([cell for cell, _ in sequence if cell != SPARE]) == needed
