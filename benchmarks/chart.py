"""An SVG chart of each contestant's speed over CPython's, on a logarithmic scale."""

from html import escape
from math import ceil, floor, log10

from benchmarks.measuring import Record

_SERIES = {
    "PyPy": ("PyPy", "#e69f00"),
    "switch": ("Switch interpreter in C", "#009e73"),
    "pdsc": ("pdsc", "#0072b2"),
    "C": ("C, unchecked", "#999999"),
}
# In pixels.
_WIDTH = 760
_LEFT, _RIGHT, _TOP = 120, 50, 78  # the margins
_BAR = 13
_GAP = 16  # between programs
_LEGEND_STARTS = (0, 80, 260, 340)


def draw(rows: list[Record]) -> str:
    ratios = {
        row["program"]: {
            name: row["seconds"]["CPython"] / row["seconds"][name]
            for name in _SERIES
            if name in row["seconds"]
        }
        for row in rows
    }
    logs = [0, *(log10(ratio) for group in ratios.values() for ratio in group.values())]
    low, high = min(logs), max(logs) + 0.05

    def x(ratio: float) -> float:
        return _LEFT + (log10(ratio) - low) / (high - low) * (_WIDTH - _LEFT - _RIGHT)

    bars, y = [], _TOP
    for program, group in ratios.items():
        bars.append(_text(_LEFT - 10, y + len(group) * _BAR / 2 + 4, program, "end"))
        for name, ratio in group.items():
            left, right = sorted((x(1), x(ratio)))
            bars.append(_box(left, y, right - left, _BAR - 2, _SERIES[name][1]))
            figure = f"{ratio:.1f}×" if ratio < 10 else f"{ratio:.0f}×"
            bars.append(_text(right + 4, y + _BAR - 3, figure, size=11))
            y += _BAR
        y += _GAP

    parts = [_box(0, 0, _WIDTH, y + 20, "#ffffff")]
    parts.append(_text(_LEFT, 26, "Times as fast as CPython on the same algorithm", size=16))
    for start, (label, colour) in zip(_LEGEND_STARTS, _SERIES.values(), strict=True):
        left = _LEFT + start
        parts += [_box(left, 42, 12, 12, colour), _text(left + 17, 53, label)]
    for power in range(floor(low), ceil(high)):
        for tick in (10**power, 3 * 10**power):
            if low <= log10(tick) <= high:
                parts.append(_box(x(tick), _TOP - 8, 1, y - _TOP, "#dddddd"))
                parts.append(_text(x(tick), y + 8, f"{tick:g}×", "middle"))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{y + 20}" '
        f'viewBox="0 0 {_WIDTH} {y + 20}" font-family="sans-serif" fill="#222222">\n'
        + "\n".join(parts + bars)
        + "\n</svg>\n"
    )


def _box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y}" width="{width:.1f}" height="{height}" fill="{colour}"/>'


def _text(x: float, y: float, text: str, anchor: str = "start", size: int = 13) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} font-size="{size}">{escape(text)}</text>'
