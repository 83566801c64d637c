"""Text as editors save it, made into the one form that the parsers read."""

import codecs

# Far above any real program: a listing of 20,000 instructions takes about 1 MiB.
MAX_FILE_BYTES = 64 << 20

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_ODD_SPACES = (
    "\v\f\x1c\x1d\x1e\x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009"
    "\u200a\u200b\u2028\u2029\u202f\u205f\u2060\u3000\ufeff"
)
_TYPOGRAPHIC_MINUSES = "\u2010\u2011\u2012\u2013\u2212\ufe63\uff0d"
_DOS_END_OF_FILE = "\x1a"


def decode(data: bytes) -> str:
    """The normalised text of a file in UTF-8, UTF-16 or UTF-32. Never fails.

    A byte that is not UTF-8 is read as Windows-1252, so a comment may be in any legacy encoding.
    """
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return normalise(data[len(mark) :].decode(encoding, "replace"))
    if unmarked := _unmarked_utf16(data):
        return normalise(data.decode(unmarked, "replace"))
    try:
        return normalise(data.decode("utf-8"))
    except UnicodeDecodeError:
        legacy = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
        return normalise(data.decode("utf-8", "surrogateescape").translate(legacy))


def normalise(text: str) -> str:
    """Drop the byte-order mark, end lines with LF alone, and make odd spaces plain ones.

    Tabs stay, and every character keeps its line and column.
    """
    text = text.removeprefix("\ufeff").removesuffix(_DOS_END_OF_FILE)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _replace_each(text, _ODD_SPACES, " ")


def plain_minus(text: str) -> str:
    """Turn the minus signs of typeset text into hyphens."""
    return text if text.isascii() else _replace_each(text, _TYPOGRAPHIC_MINUSES, "-")


def printable(text: str) -> str:
    """The text with a stand-in for each control character, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\t" else "\ufffd" for c in text)


def quote(text: str, limit: int = 40) -> str:
    """A piece of the user's text for a message, in quotes and cut short."""
    return f"'{printable(text if len(text) <= limit else text[:limit] + '...')}'"


def shortened(text: str, width: int) -> str:
    """At most this many characters, of which the last are dots if any were cut."""
    return text if len(text) <= width else text[: width - 3] + "..."


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _replace_each(text: str, characters: str, replacement: str) -> str:
    for character in characters:
        text = text.replace(character, replacement)
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    """Programs are mostly ASCII, which in UTF-16 has a zero in every other byte."""
    sample = data[:4096]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    has_many_zeros = max(even, odd) > len(sample) / 8
    is_one_sided = min(even, odd) <= max(even, odd) / 4
    if len(data) % 2 or not (has_many_zeros and is_one_sided):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"
