"""How large a source file and its parts may be. docs/language.md states the same figures."""

MAX_SOURCE_CHARACTERS = 8_000_000
MAX_TOKENS = 2_000_000
# Later stages recurse over the tree, and must stay inside Python's default recursion limit.
MAX_NESTING = 200
MAX_OPEN_BRACKETS = 1000
MAX_LITERAL_DIGITS = 1_000_000
# For arithmetic in constant expressions: any one number, and all the long ones of a file together.
MAX_CONSTANT_DIGITS = 100_000
MAX_TOTAL_CONSTANT_DIGITS = 5_000_000
MAX_ERRORS = 50
