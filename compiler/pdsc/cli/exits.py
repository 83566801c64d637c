"""Exit statuses. A command returns one, or raises: FileError ends in 1 and UsageError in 2."""

SUCCESS = 0
FILE_ERROR = 1
USAGE_ERROR = 2
TRAP = 3
LIMIT = 4
MISMATCH = 5
INTERNAL_ERROR = 70
# As shells report SIGINT and SIGPIPE.
INTERRUPTED = 130
CLOSED_PIPE = 141

STATUS_OF_OUTCOME = {
    "ok": SUCCESS,
    "assert": TRAP,
    "bounds": TRAP,
    "outside": TRAP,
    "step-limit": LIMIT,
    "memory-limit": LIMIT,
}


class UsageError(Exception):
    """The command line is wrong. The message says how to put it right."""
