"""The benchmarks' speeds as an SVG dot chart, on a logarithmic scale."""

import math
from html import escape

COLOURS = ["#0072b2", "#56b4e9", "#e69f00", "#009e73", "#cc79a7"]
WIDTH, LEFT, TOP, ROW = 760, 120, 76, 22
TICKS = [0.25, 0.5, 1, 2, 4, 8, 16, 32, 64]


def position(speed: float) -> float:
    octaves = math.log2(min(max(speed, TICKS[0]), TICKS[-1]) / TICKS[0])
    return LEFT + octaves / (len(TICKS) - 1) * (WIDTH - LEFT - 30)


def label(x: float, y: float, text: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(text)}</text>'


def dot(x: float, y: float, colour: str) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.0f}" r="5" fill="{colour}"/>'


def line(x1: float, y1: float, x2: float, y2: float, colour: str) -> str:
    return f'<path d="M{x1:.0f} {y1:.0f}L{x2:.0f} {y2:.0f}" stroke="{colour}"/>'


def draw_chart(rows: dict[str, dict[str, float]], peers: list[str]) -> str:
    bottom = TOP + ROW * len(rows)
    parts = [label(LEFT, 22, "MinML's speed over each peer's. Right of 1, MinML is faster.")]
    for index, peer in enumerate(peers):
        x: float = LEFT + 5 + index * 120
        parts += [dot(x, 44, COLOURS[index]), label(x + 10, 48, peer)]
    for tick in TICKS:
        x = position(tick)
        parts += [line(x, TOP - 12, x, bottom - 8, "#000" if tick == 1 else "#ddd"),
                  label(x, bottom + 8, f"{tick:g}", "middle")]
    for index, (program, speeds) in enumerate(rows.items()):
        y = TOP + index * ROW
        parts += [line(LEFT, y, WIDTH - 30, y, "#eee"), label(LEFT - 12, y + 4, program, "end")]
        parts += [dot(position(speed), y, COLOURS[peers.index(peer)])
                  for peer, speed in speeds.items()]
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 20}" '
        'font-family="sans-serif" font-size="13">',
        '<rect width="100%" height="100%" fill="#fff"/>', *parts, "</svg>\n"])
