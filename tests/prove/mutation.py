"""`python -m tests.prove.mutation`: whatever is proved of a mutant must hold in the interpreter."""

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random

from pdsc.difftest import mutation
from pdsc.difftest.generate import generate
from pdsc.difftest.inputs import Chooser
from pdsc.frontend import analyse
from pdsc.interpreter import Interpreter
from pdsc.prove.proof import Proof
from pdsc.prove.refutation import fails

HERE = Path(__file__).parent
EXAMPLES = sorted((HERE.parents[1] / "examples" / "contracts").glob("*.pds"))
RIGHT = [*EXAMPLES, *sorted((HERE / "proved").glob("*.pds"))]


def mutant(seed):
    """One in five starts from a generated program, whose claim is that it never traps."""
    random = Random(seed)
    original = generate(random).text if seed % 5 == 0 else random.choice(RIGHT).read_text("utf-8")
    text = mutation.mutant(analyse(original), random, changes=1)
    return text, analyse(text, "mutant.pds")


def fails_in_the_interpreter(text, module, seed):
    interpreter = Interpreter(module)
    steps = 0
    for args in Chooser(Random(-seed), None, text).survey(interpreter.kinds(), 300):
        result = interpreter.run(args, 5000, 64 << 20, 4096)
        if fails(result):
            return True
        if (steps := steps + result.steps) > 150_000:
            break
    return False


def judged(seed):
    """The verdict, and whether independent testing shows the mutant to be wrong."""
    text, module = mutant(seed)
    proof = Proof(module)
    proof.attempt()
    return proof.verdict, fails_in_the_interpreter(text, module, seed)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.prove.mutation", description=__doc__)
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1, help="of the first mutant")
    parser.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    seeds, tally = range(options.seed, options.seed + options.count), Counter()
    with ProcessPoolExecutor(options.jobs) as pool:
        for seed, (verdict, is_wrong) in zip(seeds, pool.map(judged, seeds), strict=True):
            tally[verdict, is_wrong] += 1
            if verdict == "proved" and is_wrong:
                print(f"mutant {seed} is proved, and wrong:", mutant(seed)[0], sep="\n", flush=True)
    print("| Verdict | Fails in testing | Passes testing |\n|---|--:|--:|")
    for verdict in "proved", "refuted", "unproved":
        print(f"| {verdict} | {tally[verdict, True]} | {tally[verdict, False]} |")
    return bool(tally["proved", True])


if __name__ == "__main__":
    sys.exit(main())
