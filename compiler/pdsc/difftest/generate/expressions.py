"""Random expressions, as text. Those that may be operands come in brackets where they must."""

from pdsc.difftest.generate.draft import FULL, INTEGERS, RING, Draft, Signature, Variable
from pdsc.frontend.built_ins import BUILT_INS

ROOT_OF_A_WORD = 3_037_000_500  # its square just passes 2^63
WORD_EDGES = (2**31, 2**32, 2**61, 2**62, 2**62, 2**63, 2**63, 2**64, ROOT_OF_A_WORD)
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "=="}


def number(d: Draft) -> str:
    if d.often("large numbers", 0.06):
        value = d.pick(*WORD_EDGES) + d.pick(-2, -1, -1, 0, 0, 1)
        return d.pick("", "-") + (f"{value:_}" if d.chance(0.2) else str(value))
    if d.chance(0.03):
        return d.pick("true", "false")
    return str(d.pick(0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 6, 7, 10, -1, -1, -2, -3, -7))


def scalar(d: Draft) -> str:
    variables = d.visible("free", "fixed", "small")
    return d.recent(variables).name if variables else number(d)


def free_scalar(d: Draft) -> str:
    """A variable that may be assigned. It may be declared on the spot, as a statement."""
    variables = d.visible("free")
    return d.recent(variables).name if variables else d.declare("x", atom(d), "free")


def atom(d: Draft) -> str:
    return number(d) if d.chance(0.25) else scalar(d)


def small(d: Draft) -> str:
    """A number of repeats: at most about 8, and perhaps zero or negative."""
    if d.dialect == RING:
        return str(d.random.randint(0, 7))
    variables, arrays = d.visible("small"), d.visible("array")
    if variables and d.chance(0.65):
        return d.recent(variables).name
    if arrays and d.chance(0.5):
        return f"len({d.recent(arrays).name})"
    if d.chance(0.4):
        return str(d.random.randint(0, 7))
    return f"{operand(d, 1)} % {d.random.randint(2, 7)}"


def offset(d: Draft, base: str) -> str:
    """`base`, or something just beside it."""
    return base + d.pick("", "", "", " + 1", " - 1", d.pick(" + 2", " - 2"))


def operand(d: Draft, depth: int) -> str:
    text = expression(d, depth)
    return f"({text})" if " " in text else text


def expression(d: Draft, depth: int = 2) -> str:
    """It binds at least as tightly as a sum."""
    if d.procedures and depth and d.often("calls in expressions", 0.15):
        callees = [each for each in d.procedures if each.result_count == 1]
        if callees and (text := call(d, d.pick(*callees), depth - 1)):
            return text
    if d.dialect == FULL and d.often("elements", 0.15) and (arrays := d.visible("array")):
        return element(d, d.recent(arrays)) if d.chance(0.8) else f"len({d.recent(arrays).name})"
    if depth == 0 or d.chance(0.2):
        return atom(d)
    earlier = [text for block in d.blocks for text in block.expressions]
    if earlier and d.often("repeats", 0.2):
        text = d.recent(earlier)
        return text.translate({ord("/"): "%", ord("%"): "/"}) if d.chance(0.4) else text
    text = _compound(d, depth - 1)
    if len(text) < 40:
        d.blocks[-1].expressions.append(text)
    return text


def _compound(d: Draft, depth: int) -> str:
    if d.often("truth values", 0.08):
        return f"({condition(d, depth)})"
    if d.chance(0.06):
        return f"-{operand(d, depth)}"
    if d.dialect >= INTEGERS and d.often("built-ins", 0.08):
        function = d.pick(*BUILT_INS)
        count = BUILT_INS[function].arguments
        if BUILT_INS[function].takes_more:
            count += d.pick(0, 0, 1)
        return f"{function}({', '.join([expression(d, depth) for _ in range(count)])})"
    if d.often("identities", 0.08):
        return _identity(d)
    left = operand(d, depth) if d.chance(0.5) else expression(d, depth)
    if d.dialect >= INTEGERS and d.often("division", 0.2):
        divisor = number(d) if d.chance(0.6) else operand(d, depth)
        return f"{left} {d.pick('/', '%')} {divisor}"
    if d.chance(0.4 if d.dialect == RING else 0.22):
        # Repeated products of variables soon outgrow the budget.
        return f"{left} * {number(d) if d.loops and d.chance(0.6) else operand(d, depth)}"
    return f"{left} {d.pick('+', '-')} {operand(d, depth)}"


def _identity(d: Draft) -> str:
    """Something that algebra simplifies, or only seems to."""
    x, y, c = scalar(d), atom(d), number(d)
    forms = [
        f"{x} + {y} - {x}",
        f"{x} - ({x} - {y})",
        f"{x} * {y} - {y} * {x}",
        f"({x} + {c}) * {y} - {x} * {y}",
        f"{x} + {x}",
        f"{c} * {x} + {number(d)} * {x}",
        f"{c} - {x}",
    ]
    if d.dialect >= INTEGERS:
        forms += [
            f"{x} / {y} * {y} + {x} % {y}",
            f"{x} - {x} / {y} * {y}",
            f"{x} * {y} {d.pick('/', '%')} {y}",
            f"{x} {d.pick('/', '%')} {x}",
            f"{x} {d.pick('/', '%')} {c} {d.pick('/', '%')} {d.pick(c, number(d))}",
            f"{number(d)} {d.pick('/', '%')} {c}",
        ]
    return d.pick(*forms)


def relation(d: Draft) -> str:
    return d.pick("==", "!=") if d.dialect == RING else d.pick(*MIRRORED)


def spelled(d: Draft, left: str, operator: str, right: str) -> str:
    """The comparison, in one of the ways that people write it."""
    if d.chance(0.65):
        return f"{left} {operator} {right}"
    return d.pick(
        f"{right} {MIRRORED[operator]} {left}",
        f"{right} {MIRRORED[operator]} {left}",
        f"not {left} {OPPOSITE[operator]} {right}",
        f"{left} - ({right}) {operator} 0",
    )


def comparison(d: Draft, depth: int = 1) -> str:
    earlier = [pair for block in d.blocks for pair in block.comparisons]
    if earlier and d.often("related tests", 0.35):
        left, right = d.recent(earlier)
        return spelled(d, left, relation(d), offset(d, right))
    left = scalar(d) if d.chance(0.5) else expression(d, depth)
    right = d.pick("0", atom(d), atom(d), expression(d, depth))
    d.blocks[-1].comparisons.append((left, right))
    return f"{left} {relation(d)} {right}"


def condition(d: Draft, depth: int = 1) -> str:
    if depth and d.often("connectives", 0.25):
        left, right = condition(d, depth - 1), condition(d, d.pick(0, 0, 0, depth))
        text = f"{left} {d.pick('and', 'or')} {right}"
        return d.pick(text, text, f"({text})", f"not ({text})")
    if d.chance(0.3 if d.dialect == RING else 0.12):
        return d.pick("", "", "not ") + expression(d, 1)
    return comparison(d)


def index(d: Draft, array: Variable) -> str:
    """Mostly within bounds, since a trap hides everything else that a run did."""
    earlier = [
        text
        for block in d.blocks
        for name, text in block.indices
        if name == array.name or d.chance(0.15)
    ]
    if earlier and d.chance(0.7):
        text = d.recent(earlier)
        return d.near(text, f"{text} + 1", f"{text} - 1")
    if d.often("wild indices", 0.06):
        text = atom(d)
    elif array.length and d.chance(0.6):
        text = d.near(str(d.random.randrange(array.length)), str(array.length), "-1")
    elif d.chance(0.35):
        text = d.pick("0", "0", "1", f"len({array.name}) - 1", f"len({array.name}) / 2")
    else:
        modulus = d.pick(str(array.length or 2), f"len({array.name})", f"len({array.name})")
        text = f"{operand(d, d.pick(0, 0, 1))} % {d.near(modulus, f'({modulus} + 1)', '-2')}"
    d.blocks[-1].indices.append((array.name, text))
    return text


def element(d: Draft, array: Variable) -> str:
    return f"{array.name}[{index(d, array)}]"


def call(d: Draft, callee: Signature, depth: int = 1) -> str:
    """Empty if the callee needs an array and there is none."""
    arrays = d.visible("array")
    if not arrays and any(each.kind == "array" for each in callee.parameters):
        return ""
    d.called.add(callee.name)
    first = d.recent(arrays).name if arrays else ""
    arguments: list[str] = []
    for parameter in callee.parameters:
        match parameter.kind:
            case "array":
                is_alias = first not in arguments or d.chance(0.5)
                arguments.append(first if is_alias else d.pick(*arrays).name)
            case "small":
                arguments.append(small(d))
            case "first":
                arguments.append(d.near("0", "-1", "1", small(d)))
            case "last":
                arguments.append(d.near(f"len({first}) - 1", f"len({first})", small(d)))
            case "length":
                arguments.append(d.near(f"len({first})", f"len({first}) + 1", small(d)))
            case _ if d.often(f"constant {parameter.name}", 0.15):
                arguments.append(d.near("3", "2"))  # the same at every call, or nearly
            case _:
                arguments.append(expression(d, depth))
    return f"{callee.name}({', '.join(arguments)})"
