"""What the verifier has accepted: the code that an article was about, and the article's digest.

A record is an object file, whose probes are the marks. Its first line is a comment with the rest.
"""

import hashlib
import json
import re
from pathlib import Path

import scmvm
from pdsc.mizar.walk.marking import MarkedCode

FOLDER = Path(__file__).parent / "accepted" / "theorems"
COMMENT = "// "
TAG, STORED_TAG = r' "\n', ' "mark: '  # a tag starts with a line break, which no file may hold


def digest(text):
    return hashlib.sha256(" ".join(re.sub("::.*", "", text).split()).encode()).hexdigest()


def record(name, article):
    fields = article.code._asdict() | {"digest": digest(article.text)}
    program = str(fields.pop("program")).replace(TAG, STORED_TAG)
    (FOLDER / f"{name}.txt").write_text(f"{COMMENT}{json.dumps(fields)}\n{program}", "utf-8")


def recorded(name):
    """The code, and the digest."""
    first, _, rest = (FOLDER / f"{name}.txt").read_text("utf-8").partition("\n")
    fields = json.loads(first.removeprefix(COMMENT))
    accepted = fields.pop("digest")
    program = scmvm.load(rest)
    prints = {at: tuple(map(_tagged, lines)) for at, lines in program.prints.items()}
    return MarkedCode(program._replace(prints=prints), **fields), accepted


def _tagged(line):
    if line and isinstance(line[0], str):
        return line[0].replace("mark: ", "\n"), *line[1:]
    return line
