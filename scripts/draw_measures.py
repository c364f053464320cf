#!/usr/bin/python3
"""Draws docs/images/measures/: two made shapes for each kind of measure, with the command's values.

Shapes are in map millimetres, and measured at 1:1,000,000. Needs `scripts/packages maps`.
"""
import argparse
import json
import math
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from draw_before_after import INK, ROOT
from draw_operators import (COAST, DOTTED, GREY, HEIGHT_MM, PIXELS_PER_MM, WIDTH_MM, Line, curve,
                            drawn, framed, ring, write_source)

Case = list[Line]  # a line, or a source and its result

EPSILON_MM, MAX_SHIFT_MM, TEXT_PIXELS = 0.35, 0.25, 15
SHADE, MARK = "#fbe3c4", 'stroke="#d9730d" stroke-width="1.5"'


def band(width_mm: float) -> Callable[[Case, int], str]:
    style = f'stroke="{SHADE}" stroke-width="{width_mm * PIXELS_PER_MM:g}" stroke-linecap="round"'
    return lambda case, panel: drawn(case[:1], panel, style)


def ground_between(case: Case, panel: int) -> str:
    return drawn([case[0] + case[1][::-1]], panel, f'fill="{SHADE}"')


def nearest_vertices(case: Case, panel: int) -> str:
    links = [min(([a, b] for b in case[1]), key=lambda link: math.dist(*link)) for a in case[0]]
    longest = max(links, key=lambda link: math.dist(*link))
    return drawn(links, panel, f'stroke="{SHADE}"') + drawn([longest], panel, MARK)


def thinned(line: Line, stride: int) -> Case:
    return [line, line[:-1:stride] + line[-1:]]


def waves(frequency: float, height: float) -> Line:
    return curve(lambda x: 1.5 + 0.6 * math.sin(1.3 * x) + height * math.sin(frequency * x), 300)


@dataclass
class Example:
    measures: str
    left: Case
    right: Case
    backdrop: Callable[[Case, int], str] | None = None


MILD, HARSH = thinned(COAST[0], 4), thinned(COAST[0], 14)
ONWARD = [(0.5, 1.2), (1.5, 1.2), (4.5, 1.5), (5.5, 1.5)]
ABOVE = [(x, y + 0.3) for x, y in ONWARD]
EXAMPLES = {
    "size": Example("length,area,standard_distance", [ring(3, 1.1)], [ring(3, 0.7, 2.47)]),
    "epsilon_length": Example("length,epsilon_length", [waves(6, 0.3)], [waves(30, 0.3)],
                              band(EPSILON_MM)),
    "complexity": Example("fractal_dimension,turning_length", [waves(4, 0.1)], [waves(14, 0.5)]),
    "legibility": Example(
        "vertex_spacing,bottlenecks,sharp_corners",
        [[(0.4, 1), (1.5, 1), (1.5, 2.4), (2.5, 2.4), (2.5, 1), (3.6, 1), (4.4, 2.4), (5.2, 1)]],
        [[(0.4, 1), (1.5, 1), (1.5, 2.4), (1.65, 2.4), (1.65, 1), (3.6, 1), (4.4, 2.4), (3.9, 1.2),
          (5.2, 1)]]),
    "self_contact": Example("self_intersections,self_overlaps",
                            [[(1, 0.7), (5, 2.3), (5, 0.7), (1, 2.3)]],
                            [[(1, 1), (5, 1), (3, 1)]]),
    "hausdorff": Example("hausdorff,modified_hausdorff,edge_hausdorff", MILD, HARSH,
                         nearest_vertices),
    "frechet": Example("hausdorff,frechet", [ONWARD, ABOVE],
                       [ONWARD, [ABOVE[i] for i in (0, 2, 1, 3)]]),
    "turning": Example("turning_area,turning_difference", MILD, HARSH),
    "fourier": Example("fourier_complex,fourier_angle,fourier_centroid",
                       thinned(ring(3, 1.1, 1.6), 3), thinned(ring(3, 1.1, 1.6), 10)),
    "buffer": Example("buffer_share,source_buffer_share", MILD, HARSH, band(2 * MAX_SHIFT_MM)),
    "displacement": Example("areal_displacement,vector_displacement", MILD, HARSH, ground_between),
    "character": Example("critical_points_kept,critical_points_near",
                         thinned(waves(6, 0.4), 4), thinned(waves(6, 0.4), 50)),
}


def captions(command: Path, measures: str, case: Case) -> list[str]:
    with tempfile.TemporaryDirectory() as name:
        paths = [Path(name) / f"{i}.geojson" for i in range(len(case))]
        for path, line in zip(paths, case):
            write_source(path, [line])
        printed = subprocess.check_output(
            [command, "measure", *paths, "--scale", "1:1000000", "--measure", measures, "--json"])
    rows = json.loads(printed)["layers"][0]["summary"]
    return [f"{row['measure']} = {row['mean']:.3g}" for row in rows
            if row["unit"] not in ("m", "m2")]


def panel_of(command: Path, example: Example, case: Case, panel: int) -> str:
    body = example.backdrop(case, panel) if example.backdrop else ""
    body += drawn(case[:-1], panel, GREY) + drawn(case[-1:], panel, DOTTED)
    for row, text in enumerate(captions(command, example.measures, case)):
        body += (f'<text x="{panel * WIDTH_MM * PIXELS_PER_MM + 12:g}" '
                 f'y="{HEIGHT_MM * PIXELS_PER_MM + row * TEXT_PIXELS:g}" fill="{INK}" '
                 f'font-family="monospace" font-size="12">{text}</text>\n')
    return body


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--command", type=Path, default=ROOT / "build/perkal")
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "docs/images/measures")
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    for name, example in EXAMPLES.items():
        body = "".join(panel_of(options.command, example, case, panel)
                       for panel, case in enumerate((example.left, example.right)))
        footer_pixels = TEXT_PIXELS * len(example.measures.split(","))
        (options.output / f"{name}.svg").write_text(framed(body, footer_pixels))


if __name__ == "__main__":
    main()
