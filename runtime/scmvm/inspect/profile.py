"""Where a run's steps went: by line, and by procedure."""

from collections import Counter
from collections.abc import Iterator, Sequence

from scmvm.inspect.programmap import START_UP, ProgramMap
from scmvm.text import printable, shortened

_WIDEST_LINE = 100


def format_profile(program: ProgramMap, counts: Sequence[int], start: int = 0) -> str:
    """`counts` gives the steps made at each position. Each table adds up to the run's steps."""
    total = sum(counts)
    width = max(len("steps"), len(f"{total:,}"))

    def cost(steps: int) -> str:
        return f"{steps:>{width},} {100 * steps / (total or 1):5.1f}"

    head = f"{'steps':>{width}} {'%':>5}"
    blank = " " * len(head)
    unit = "line" if program.source_lines else "position"
    lines = [f"{head}  {unit}"]
    for steps, number, text in _annotated(program, counts):
        shown = printable(shortened(text, _WIDEST_LINE))
        lines.append(f"{blank if steps is None else cost(steps)}  {number:>{len(unit)}}  {shown}")
    lines += ["", f"{head}  {'calls':>{width}}  procedure"]
    for name, steps, calls in _by_procedure(program, counts, start):
        lines.append(f"{cost(steps)}  {calls:>{width}}  {printable(name)}")
    lines.append(f"{cost(total)}  {'':>{width}}  total")
    return "".join(line.rstrip() + "\n" for line in lines)


def steps_by_line(program: ProgramMap, counts: Sequence[int]) -> Counter[int]:
    """A line that has code is present, even with no steps."""
    steps: Counter[int] = Counter()
    for position, count in enumerate(counts):
        steps[program.line(position)] += count
    return steps


def _annotated(program: ProgramMap, counts: Sequence[int]) -> Iterator[tuple[int | None, str, str]]:
    if not program.source_lines:
        yield from ((counts[n], str(n), text) for n, text in enumerate(program.listing))
        return
    steps = steps_by_line(program, counts)
    if steps[0]:
        yield steps[0], "", START_UP
    for number, text in enumerate(program.source_lines, 1):
        yield steps.get(number), str(number), text


def _by_procedure(
    program: ProgramMap, counts: Sequence[int], start: int
) -> Iterator[tuple[str, int, str]]:
    steps: Counter[str] = Counter()
    calls: Counter[str] = Counter()
    inlined = set()
    for position, count in enumerate(counts):
        if count:
            author = program.author(position)
            steps[author] += count
            if author != program.owner(position):
                inlined.add(author)
            if position in program.calls:
                calls[program.calls[position].callee] += count
    # What a run starts in, or start-up code falls into, has been entered once without a call.
    calls[program.owner(start)] += 1
    for name, count in steps.most_common():
        if name in inlined:
            yield f"{name} (inlined)", count, f"{calls[name]:,}" if calls[name] else ""
        elif name == START_UP:
            yield name, count, ""
        else:
            yield name, count, f"{max(calls[name], 1):,}"
