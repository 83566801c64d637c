"""`python -m tests.faults`: how many programs `pdsc fuzz` takes to catch each seeded fault."""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor

from tests.faults.catalogue import FAULTS
from tests.faults.hunt import MOST_PROGRAMS, hunt


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.faults", description=__doc__)
    parser.add_argument("words", nargs="*", help="only the faults whose names hold one of these")
    parser.add_argument("--seed", type=int, default=1, help="of the first program")
    parser.add_argument("--jobs", type=int, default=1, help="faults to hunt at once")
    parser.add_argument("--show", action="store_true", help="print each shrunk program")
    options = parser.parse_args()
    faults = [each for each in FAULTS if any(word in each.name for word in options.words or [""])]

    print("| Fault | Programs | Lines after shrinking | Blamed |\n|---|--:|--:|---|")
    escaped = 0
    with ThreadPoolExecutor(options.jobs) as pool:
        catches = pool.map(lambda fault: hunt(fault, options.seed), faults)
        for fault, catch in zip(faults, catches, strict=True):
            if catch is None:
                escaped += 1
                print(f"| {fault.name} | escaped | | |", flush=True)
                continue
            programs, finding = catch
            lines = sum(bool(line) for line in finding["source"].splitlines())
            print(f"| {fault.name} | {programs} | {lines} | {finding['culprit']} |", flush=True)
            if options.show:
                print(*finding["problem"], finding["command"], finding["source"], sep="\n")
    print(f"\n{len(faults) - escaped} of {len(faults)} caught within {MOST_PROGRAMS} programs")
    return bool(escaped)


if __name__ == "__main__":
    sys.exit(main())
