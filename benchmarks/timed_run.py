"""Times one `scmvm.run` in a fresh process, so that loading LLVM and translating count.

Usage: timed_run.py OBJECT ENGINE, with the arguments as JSON on standard input.
Prints the seconds, then the steps, the results and the final arrays.
"""

import json
import sys
import time
from pathlib import Path

import scmvm

if __name__ == "__main__":
    program, args = scmvm.load(Path(sys.argv[1]).read_text()), json.load(sys.stdin)
    start = time.perf_counter()
    outcome = scmvm.run(program, args, engine=sys.argv[2])
    print(time.perf_counter() - start)
    if outcome.status != "ok":
        sys.exit(f"the run ended with status {outcome.status}")
    print(outcome.steps, *outcome.results, *(x for array in outcome.arrays.values() for x in array))
