"""The values that `--fill` puts in unset cells: a hash, so no engine has to store them."""

MULTIPLIER = 0x9E3779B97F4A7C15
_WORD = (1 << 64) - 1


def junk_key(seed: int) -> int:
    """The 64 bits of the seed that `junk` depends on."""
    return (seed + 1) * MULTIPLIER & _WORD


def junk(key: int, cell: int) -> int:
    """An odd 32-bit integer of either sign. native/interpreter.ll computes the same."""
    mixed = (int(cell) + key) * MULTIPLIER & _WORD
    mixed = (mixed ^ mixed >> 32) * MULTIPLIER & _WORD
    return ((mixed >> 32) - (1 << 31)) | 1
