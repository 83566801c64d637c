"""What the verifier has accepted: the code that an article was about, and the article's digest.

A record is an object file, whose probes are the marks. Its first line is a comment with the rest.
With the source, it is all that the writer is given: neither a pass nor the solver has a say.
"""

import hashlib
import json
import re
from pathlib import Path

import scmvm
from pdsc.frontend.printer import format_expression
from pdsc.mizar.walk.marking import MarkedCode

FOLDER = Path(__file__).parent / "accepted" / "theorems"
COMMENT = "// "
TAG, STORED_TAG = r' "\n', ' "mark: '  # a tag starts with a line break, which no file may hold


def digest(text):
    return hashlib.sha256(" ".join(re.sub("::.*", "", text).split()).encode()).hexdigest()


def is_recorded(name):
    return (FOLDER / f"{name}.txt").exists()


def record(name, proof, article):
    measures = {place: guesses[each.chosen] for each, place, guesses in _guessed_measures(proof)}
    fields = article.code._asdict() | {"measures": measures, "digest": digest(article.text)}
    program = str(fields.pop("program")).replace(TAG, STORED_TAG)
    (FOLDER / f"{name}.txt").write_text(f"{COMMENT}{json.dumps(fields)}\n{program}", "utf-8")


def recorded(name, proof):
    """The code, and the digest. The proof is not attempted, and is told which measures served."""
    first, _, rest = (FOLDER / f"{name}.txt").read_text("utf-8").partition("\n")
    fields = json.loads(first.removeprefix(COMMENT))
    accepted, measures = fields.pop("digest"), fields.pop("measures")
    for each, place, guesses in _guessed_measures(proof):
        each.chosen = guesses.index(measures[place])
    program = scmvm.load(rest)
    prints = {at: tuple(map(_tagged, lines)) for at, lines in program.prints.items()}
    return MarkedCode(program._replace(prints=prints), **fields), accepted


def _guessed_measures(proof):
    for each in proof.obligations:
        if each.guesses:
            place = f"{each.unit.name} {each.measured.line}:{each.measured.column}"
            yield each, place, [", ".join(map(format_expression, x)) for x in each.guesses]


def _tagged(line):
    if line and isinstance(line[0], str):
        return line[0].replace("mark: ", "\n"), *line[1:]
    return line
