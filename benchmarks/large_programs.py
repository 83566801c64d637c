"""Large programs to compile: two in both pdsc's language and C, and five that stress one shape."""

import re
from random import Random


def many_procedures(count: int) -> str:
    """Ten lines a procedure, each with a loop, branches, and calls to earlier ones."""
    random, lines = Random(1), []

    def number() -> int:
        return random.randint(2, 97)

    for index in range(count):
        first = f"p{index - 1}(s, i + {number()})" if index else "s"
        second = f"p{random.randrange(index)}(b, s % {number()})" if index else "b"
        lines += [
            f"proc p{index}(a, b) {{",
            f"  var s = a * {number()} + b;",
            f"  for i in 0..b % {number()} {{",
            f"    if (s + i) % {number()} == 0 {{ s = s / 2 + i * a; }}",
            f"    else if s > {number()} * b {{ s -= {first}; }}",
            f"    else {{ s += a - i * {number()}; }}",
            "  }",
            f"  while s > {number()}000 and a != b {{ s = s / {number()} - a; b += 1; }}",
            f"  if s < a {{ return {second}; }}",
            "  return s + a - b; }",
        ]
    return "\n".join([*lines, f"proc main(a, b) {{ return p{count - 1}(a, b); }}", ""])


def many_tables(count: int) -> str:
    """Ten lines a procedure, each with a nest of loops over a table whose indices need checks."""
    random, lines = Random(4), []
    for index in range(count):
        call = f"p{index - 1}(t, h - 1, w) + p{random.randrange(index)}(t, w, h)" if index else "0"
        lines += [
            f"proc p{index}(t[], h, w) {{",
            f"  var s = {random.randint(2, 97)};",
            "  for i in 1..h {",
            "    for j in 1..w {",
            f"      var x = t[(i - 1) * w + j] + {random.randint(2, 97)};",
            "      if x > t[i * w + j - 1] { t[i * w + j] = x; } else { s += t[j]; }",
            "    }",
            "  }",
            f"  if s < h {{ return {call}; }}",
            "  return s; }",
        ]
    return "\n".join([*lines, f"proc main(t[], h, w) {{ return p{count - 1}(t, h, w); }}", ""])


def in_c(source: str) -> str:
    """Either of those in C, with no checks. As in pdsc, only main can be called from outside."""
    for pattern, replacement in [
        (r"proc main\(a, b\)", "long entry(long a, long b)"),
        (r"proc (\w+)\(a, b\)", r"static long \1(long a, long b)"),
        (r"proc main\(t\[\], h, w\)", "long entry(long *t, long h, long w)"),
        (r"proc (\w+)\(t\[\], h, w\)", r"static long \1(long *t, long h, long w)"),
        (r"\bvar\b", "long"),
        (r"for (\w) in (\d)\.\.(.*?) \{", r"for (long \1 = \2, stop = \3; \1 < stop; \1++) {"),
        (r"\b(if|while) (.*?) \{", r"\1 (\2) {"),
        (r"\band\b", "&&"),
    ]:
        source = re.sub(pattern, replacement, source)
    return source


def long_block(count: int) -> str:
    random, lines = Random(2), ["proc main(v0, v1) {"]
    for index in range(2, count):
        near, far = index - 1, random.randrange(index)
        lines.append(f"  var v{index} = v{near} {random.choice('+-*%')} v{far} + {index % 9};")
    return "\n".join([*lines, f"  return v{count - 1};", "}", ""])


def else_if_chain(count: int) -> str:
    arms = (f"if x == {index} {{ r = y * {index} + 1; }}" for index in range(count))
    return "proc main(x, y) {\n  var r;\n  " + "\n  else ".join(arms) + "\n  return r;\n}\n"


def long_expression(count: int) -> str:
    random = Random(3)
    terms = (
        f" {random.choice('+-')} (x + {index}) {random.choice('*/%')} y\n" for index in range(count)
    )
    return "proc main(x, y) { return x" + "".join(terms) + "; }\n"


def call_chain(count: int) -> str:
    lines = [
        f"proc p{i}(x) {{ return p{i + 1}(x + {i}) - p{i + 1}(x * x); }}" for i in range(count)
    ]
    lines += [f"proc p{count}(x) {{ return x % 7; }}", "proc main(x) { return p0(x); }", ""]
    return "\n".join(lines)


# Each shape, with the size of the smaller program.
SHAPES = {
    "many procedures": (many_procedures, 100),
    "one long block": (long_block, 2000),
    "a long else-if chain": (else_if_chain, 1000),
    "one long expression": (long_expression, 1000),
    "a deep call chain": (call_chain, 500),
}
