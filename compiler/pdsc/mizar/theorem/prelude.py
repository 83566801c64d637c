"""What precedes the program in the article: its environment, and the lemmas that it cites."""

import re
from collections.abc import Mapping

from pdsc.mizar.layout import wrap
from pdsc.mizar.program.fixed_text import fixed_text
from pdsc.mizar.program.terms import SCMPDS, Dialect

# The order of the notations matters: of two meanings for a symbol, the later wins.
_NOTATIONS = (
    "TARSKI XBOOLE_0 XTUPLE_0 ZFMISC_1 SUBSET_1 RELAT_1 FUNCT_1 RELSET_1 PARTFUN1 FUNCT_2 ORDINAL1 "
    "NUMBERS XCMPLX_0 XXREAL_0 INT_1 INT_2 AFINSQ_1 MEMSTR_0 COMPOS_0"
)
_MORE = {
    "vocabularies": "XBOOLE_0 ZFMISC_1 ORDINAL1 FUNCT_2 PARTFUN1 COMPLEX1 GOBOARD5 PETRI_2",
    "constructors": "INT_2 NAT_D RELSET_1",
    "registrations": "XBOOLE_0 XTUPLE_0 SUBSET_1 RELAT_1 FUNCT_1 RELSET_1 NUMBERS XXREAL_0 "
    "VALUED_0 ABSVALUE",
    "theorems": "TARSKI XBOOLE_0 XTUPLE_0 ZFMISC_1 RELAT_1 FUNCT_1 FUNCT_2 ORDINAL1 ORDERS_1 "
    "ABSVALUE PBOOLE XCMPLX_1 NAT_D",
    "schemes": "XBOOLE_0 FUNCT_2 NAT_1",
}
_LABELLED = re.compile(r"^(?:scheme )?(\w+)[:{]", re.MULTILINE)


def environment(dialect: Dialect, library: Mapping[str, list[str]]) -> str:
    """What the library's laws need goes first, so that it hides no notation of ours."""
    lists = {"notations": _NOTATIONS.split()}
    for directive in fixed_text(dialect, f"{dialect.stem}_environ").split(";")[:-1]:
        keyword, *names = directive.removeprefix("environ").replace(",", " ").split()
        lists[keyword] = lists.pop(keyword, []) + names
    for keyword, more in _MORE.items():
        lists[keyword] = lists.get(keyword, []) + more.split()
    for keyword, names in library.items():
        own = lists.get(keyword, [])
        lists[keyword] = [each for each in names if each not in own] + own
    lines = (f" {keyword} {', '.join(dict.fromkeys(names))};" for keyword, names in lists.items())
    return wrap("\n".join(["environ", *lines]))


def lemmas(dialect: Dialect, proof: str) -> str:
    """Those that the proof needs, directly or not."""
    text = fixed_text(dialect, "integers", "states", f"{dialect.stem}_moves")
    text = text.replace("{named}", " by SCMP_GCD:def 1" if dialect == SCMPDS else "")
    cited, kept = set(re.findall(r"\w+", proof)), []
    for paragraph in reversed(text.strip().split("\n\n")):
        label = _LABELLED.search(paragraph)
        if not label or label[1] in cited:
            kept.append(paragraph)
            cited.update(re.findall(r"\w+", paragraph))
    return fixed_text(dialect, "sequences") + "\n" + "\n\n".join(reversed(kept)) + "\n"
