"""Draws the comparisons as an SVG bar chart."""
import math
from xml.sax.saxutils import escape

from peers import Comparison

LEFT, WIDTH, ROW = 150, 520, 17


def chart(comparisons: list[Comparison]) -> str:
    largest = max(2, *(comparison.ratio for comparison in comparisons))

    def x(ratio: float) -> float:
        return round(LEFT + WIDTH * math.log(max(ratio, 1)) / math.log(largest), 1)

    parts = []
    y = 24
    group = None
    for comparison in comparisons:
        if group != (group := f'{comparison.peer}, {comparison.form}'):
            y += ROW + 8
            parts.append(f'<text x="10" y="{y}" font-weight="bold">{escape(group)}</text>')
        y += ROW
        end = x(comparison.ratio)
        parts += [
            f'<text x="{LEFT - 8}" y="{y}" text-anchor="end">{comparison.workload}</text>',
            f'<rect x="{LEFT}" y="{y - 11}" width="{end - LEFT:.1f}" height="13" fill="#1f6fb2"/>',
            f'<text x="{end + 5:.1f}" y="{y}">{comparison.ratio:.1f}</text>',
        ]
    return '\n'.join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="720" height="{y + 16}" '
            'font-family="sans-serif" font-size="12" fill="#222">',
            '<rect width="100%" height="100%" fill="#fff"/>',
            '<text x="10" y="22" font-size="14">Times faster (logarithmic, from 1)</text>',
            *parts,
            '</svg>\n',
        ]
    )
