"""`python -m tests.infer.mutation`: what is proved with found clauses must hold in runs."""

import sys
from random import Random

from benchmarks.inference import PROGRAMS
from pdsc.difftest import mutation
from pdsc.difftest.generate import generate
from pdsc.frontend import analyse
from pdsc.infer import annotated, infer
from pdsc.prove.proof import Proof
from tests.campaigns import run_campaign
from tests.prove.mutation import fails_in_the_interpreter

RIGHT = [path for path in sorted(PROGRAMS.glob("*/*.pds")) if path.parent.name != "beyond"]


def mutant(seed):
    """One in ten starts from a generated program, whose claim is that it never traps."""
    random = Random(seed)
    original = generate(random).text if seed % 10 == 0 else random.choice(RIGHT).read_text("utf-8")
    return mutation.mutant(analyse(original), random, changes=1)


def judged(seed):
    text = mutant(seed)
    module = analyse(text)
    try:
        written = Proof(module)
        written.attempt(is_brief=True)
        proof, found, _ = infer(written)
        if proof.verdict != "proved":
            proof.explanations()
            return proof.verdict, None
        whole = annotated(module, found)
        if fails_in_the_interpreter(whole, analyse(whole), seed):
            return "proved", f"proved, but it fails in a run:\n{whole}"
    except Exception as crash:
        return "crashed", f"{crash!r} on\n{text}"
    return "proved with found clauses" if found else "proved as written", None


if __name__ == "__main__":
    sys.exit(run_campaign(judged, __doc__))
