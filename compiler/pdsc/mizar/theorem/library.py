"""What an article needs in order to speak of the library's functions and to cite their laws.

Each file of text/library is a topic. It opens with its additions to the environment. A paragraph
that starts with a label is a theorem, which is written only if it is cited; any other is written
whenever its topic is. A paragraph cites only what stands before it.

A law is stated only in symbolic/laws.pds. Its paragraph holds its label and the steps of its proof,
in which the law's parameters are fixed and its premise is labelled Given.
"""

import re
from collections.abc import Collection
from importlib.resources import files
from typing import NamedTuple

from pdsc.mizar.contracts.translation import Translation
from pdsc.mizar.layout import wrap
from pdsc.mizar.prover import formulas as f
from pdsc.mizar.prover import notation
from pdsc.mizar.prover.laws import label_of
from pdsc.mizar.prover.names import Names
from pdsc.symbolic.laws import Law, laws

# A function's topic has the function's name.
TOPICS = (
    "gcd",
    "factorial",
    "fib",
    "fusc",
    "power",
    "listing",
    "occurrences",
    "sum",
    "sorted",
    "memory",
)
_DEFINED_BY_LISTING = ("occurrences", "sum")
# It agrees with the prelude's wherever both reserve a name.
_RESERVATION = """\
reserve j,k,n for Nat, m,u,v,w,x,y,z,low,middle,high,shift for Integer,
    A,B for Function of INT,INT;"""
_THEOREM_LABEL = re.compile(r"(\w+):")
_ANY_LABEL = re.compile(r"(?:^|means :)(\w+):", re.MULTILINE)
_CITATIONS = re.compile(r"\bby\s([\w\s,:]+)")
_REFERENCE = re.compile(r"\b([A-Z][A-Z0-9_]+):(sch|def|\d)")


class Needs(NamedTuple):
    environment: dict[str, list[str]]  # by directive; these go before the article's own
    text: str


def needs(functions: Collection[str], proof: str) -> Needs:
    """For a proof that names these functions, and may cite laws and bridges by their labels."""
    cited = _cited(proof)
    headers: list[str] = []
    kept: list[str] = []
    for topic in reversed(TOPICS):
        if topic not in functions and cited.isdisjoint(labels(topic)):
            continue
        header, *paragraphs = _read(f"{topic}.miz").strip().split("\n\n")
        headers.append(header)
        if topic in _DEFINED_BY_LISTING:
            cited.add("ListingMeaning")
        for paragraph in reversed(paragraphs):
            label = _THEOREM_LABEL.match(paragraph)
            if not label or label[1] in cited:
                kept.append(_completed(paragraph))
                cited.update(_cited(paragraph))
    if not headers:
        return Needs({}, "")
    text = "\n\n".join([_RESERVATION, *reversed(kept)]) + "\n"
    return Needs(_environment(headers[::-1], text), text)


def labels(topic: str) -> list[str]:
    """Those of its theorems and definitions."""
    return _ANY_LABEL.findall(_read(f"{topic}.miz"))


def symbols() -> set[str]:
    """The words that the topics' vocabularies take, so that no variable can have them as names."""
    return set(_read("symbols.txt").split())


def _completed(paragraph: str) -> str:
    label, _, steps = paragraph.partition(":\n")
    for law in laws().values():
        if label_of(law.name) == label:
            return wrap(f"{label}: {_opening(law)}\n{steps}\nend;")
    return paragraph


def _opening(law: Law) -> str:
    """The law's statement, and its proof as far as the stored steps."""
    variables = {each: f.named(each.data, each.sort) for each in law.variables}
    translation = Translation(Names())
    premise = translation.formula(law.premise, variables)
    conclusion = translation.formula(law.conclusion, variables)
    statement = f.for_all(variables.values(), f.implies(premise, conclusion))
    lines = [notation.text(statement), f"proof let {notation.typed(variables.values(), 'be')};"]
    if premise is not f.TRUE:
        lines.append(f"  assume Given: {notation.text(premise)};")
    return "\n".join(lines)


def _read(name: str) -> str:
    return (files("pdsc.mizar") / "text" / "library" / name).read_text("ascii")


def _cited(text: str) -> set[str]:
    citations = _CITATIONS.findall(re.sub("::.*", "", text))
    return set(re.findall(r"\w+", " ".join(citations)))


def _environment(headers: list[str], text: str) -> dict[str, list[str]]:
    lists: dict[str, list[str]] = {}
    for header in headers:
        for directive in header.removeprefix("environ").split(";")[:-1]:
            keyword, *articles = directive.replace(",", " ").split()
            lists.setdefault(keyword, []).extend(articles)
    for article, kind in _REFERENCE.findall(text):
        lists.setdefault("schemes" if kind == "sch" else "theorems", []).append(article)
    return {keyword: list(dict.fromkeys(articles)) for keyword, articles in lists.items()}
