"""Runs a check on many seeds, for the long runs of what CI tries on a few."""

import argparse
from collections import Counter
from concurrent.futures import ProcessPoolExecutor


def run_campaign(judged, description):
    """`judged(seed)` gives a word to count, and the text of a fault or None."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1, help="the first one")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.count)
    tally, faults = Counter(), 0
    with ProcessPoolExecutor(options.jobs) as pool:
        for seed, (word, fault) in zip(seeds, pool.map(judged, seeds), strict=True):
            tally[word] += 1
            if fault:
                faults += 1
                print(f"seed {seed}: {fault}", flush=True)
    for word, count in sorted(tally.items()):
        print(f"{count:7} {word}")
    print(f"{faults:7} false claims")
    return 1 if faults else 0
