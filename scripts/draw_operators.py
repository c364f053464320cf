#!/usr/bin/python3
"""Draws docs/images/operators/: what the command does to a made shape with each operator alone.

Shapes are in map millimetres, and run at 1:1,000,000. Needs `scripts/packages maps`.
"""
import argparse
import json
import math
import sqlite3
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from osgeo import ogr

from draw_before_after import FRAME, INK, ROOT, map_parts

Line = list[tuple[float, float]]

METRES_PER_MM = 1000
WIDTH_MM, HEIGHT_MM, PIXELS_PER_MM = 6.0, 3.0, 56
SEARCHING = ("A", "B", "C", "D", "group")
GREY = f'stroke="{FRAME}" stroke-width="2.5"'
DOTTED = f'stroke="{INK}" stroke-width="1.2" marker-start="url(#v)" marker-mid="url(#v)" ' \
         'marker-end="url(#v)"'


def curve(height: Callable[[float], float], count: int = 70) -> Line:
    xs = (0.3 + 5.4 * i / count for i in range(count + 1))
    return [(x, height(x)) for x in xs]


def bump(x: float, centre: float, width: float) -> float:
    return math.exp(-(((x - centre) / width) ** 2))


def ring(x: float, radius: float, stretch: float = 1) -> Line:
    angles = (2 * math.pi * i / 48 for i in range(48))
    polar = [(radius * (1 + 0.08 * math.sin(3 * a)), a) for a in angles]
    points = [(x + stretch * r * math.cos(a), 1.5 + r * math.sin(a)) for r, a in polar]
    return points + points[:1]


COAST = [curve(lambda x: 1.5 + 0.8 * math.sin(1.7 * x) + 0.2 * math.sin(5.3 * x)
               + 0.05 * math.sin(17 * x))]
WAVE = [curve(lambda x: 1.5 + 0.8 * math.sin(1.3 * x), 140)]
ROUGH = [curve(lambda x: 1.5 + 0.7 * math.sin(1.3 * x) + 0.05 * math.sin(27 * x))]
INLET = [curve(lambda x: 2.3 - 1.5 * bump(x, 3, 0.11), 300)]
STRAIT = [curve(lambda x: 2.5 - 0.94 * bump(x, 3, 1.1)),
          curve(lambda x: 0.5 + 0.94 * bump(x, 3, 1.1))]
ISLANDS = [ring(2.2, 1), ring(4.6, 0.17)]
SHRINK = "{polynomial: {step: 0.15mm, reach: 6, degree: 1}}"


@dataclass
class Example:
    name: str
    lines: list[Line]
    parameters: str = ""  # if there are any, the operator is an order
    first: str = ""  # an order to come before it, whose result is dashed
    rules: str = ""
    operator: str = ""  # that must have acted, if it is not `name`


EXAMPLES = [
    Example("douglas_peucker", COAST, "tolerance: 0.2mm"),
    Example("visvalingam_whyatt", COAST, "area: 0.08mm2"),
    Example("lang", COAST, "tolerance: 0.2mm, window: 8"),
    Example("reumann_witkam", COAST, "tolerance: 0.2mm"),
    Example("perpendicular", COAST, "tolerance: 0.06mm"),
    Example("radial", COAST, "tolerance: 0.5mm"),
    Example("angular", COAST, "degrees: 40"),
    Example("nth_point", COAST, "n: 6"),
    Example("polynomial", COAST, "step: 0.08mm, reach: 6"),
    Example("similarity", [ring(3, 1.1, 1.15)], "strength: 1", SHRINK),
    Example("affine", [ring(3, 1.1, 1.15)], "strength: 1", SHRINK),
    Example("blana", COAST, rules="selection: {strategy: blana, simplifier: douglas_peucker}",
            operator="douglas_peucker"),
    Example("simplify", WAVE),
    Example("gaussian", ROUGH),
    Example("depress", STRAIT),
    Example("relax", INLET),
    Example("fill", INLET, rules="constraints: {accuracy: {max_loss: 2mm}}"),
    Example("enlarge", ISLANDS, rules="constraints: {size: {too_small: enlarge}}"),
    Example("eliminate", ISLANDS),
    Example("balloon", [curve(lambda x: 2 - 0.7 * bump(x, 3, 0.16), 300)]),
    Example("carve", INLET),
    Example("widen", STRAIT),
    Example("bendsimplify", COAST, "tolerance: 0.8mm"),
    Example("join", ROUGH),
]


def write_source(path: Path, lines: list[Line]) -> None:
    features = []
    for line in lines:
        points = [[x * METRES_PER_MM, y * METRES_PER_MM] for x, y in line]
        closed = line[0] == line[-1]
        geometry = {"type": "Polygon" if closed else "LineString",
                    "coordinates": [points] if closed else points}
        features.append({"type": "Feature", "properties": {}, "geometry": geometry})
    system = {"type": "name", "properties": {"name": "EPSG:32633"}}
    path.write_text(json.dumps({"type": "FeatureCollection", "crs": system, "features": features}))


def generalized(command: Path, example: Example, entries: list[str], acted: str) -> list[Line]:
    operators = {key: entries for key in (*SEARCHING, "feature")}
    lists = ", ".join(f"{key}: [{', '.join(names)}]" for key, names in operators.items())
    with tempfile.TemporaryDirectory() as name:
        source, rules, result = (Path(name) / f for f in ("in.geojson", "rules.yaml", "map.gpkg"))
        write_source(source, example.lines)
        rules.write_text(f"scale: 1:1000000\noperators: {{{lists}}}\n{example.rules}\n")
        run = subprocess.run([command, "generalize", source, "--rules", rules, "-o", result],
                             capture_output=True, text=True, check=False)
        if run.returncode:
            raise SystemExit(f"{example.name}: {run.stderr}")
        with closing(sqlite3.connect(result)) as database:
            query = "SELECT 1 FROM perkal_states WHERE accepted AND operator = ?"
            if not database.execute(query, [acted]).fetchone():
                raise SystemExit(f"{example.name}: {acted} left the shape as it was")
        outlines = (part.GetGeometryRef(0) if part.GetDimension() == 2 else part
                    for part in map_parts(result))
        return [[(p[0] / METRES_PER_MM, p[1] / METRES_PER_MM) for p in outline.GetPoints()]
                for outline in outlines]


def drawn(lines: list[Line], panel: int, style: str) -> str:
    def place(x: float, y: float) -> str:
        return f"{(x + panel * WIDTH_MM) * PIXELS_PER_MM:.1f},{(HEIGHT_MM - y) * PIXELS_PER_MM:.1f}"

    return "".join(f'<polyline {style} points="{" ".join(place(*p) for p in line)}"/>\n'
                   for line in lines)


def framed(body: str, footer_pixels: int = 0) -> str:
    width, height = 2 * WIDTH_MM * PIXELS_PER_MM, HEIGHT_MM * PIXELS_PER_MM + footer_pixels
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}" height="{height:g}" '
        'fill="none" stroke-linejoin="round">\n'
        f'<marker id="v" overflow="visible"><circle r="1.3" fill="{INK}"/></marker>\n'
        f'<rect width="{width:g}" height="{height:g}" fill="white" stroke="{FRAME}"/>\n'
        f'<path d="M{width / 2:g} 0v{height:g}" stroke="{FRAME}"/>\n'
        f"{body}</svg>\n"
    )


def picture(command: Path, example: Example) -> str:
    entry = f"{{{example.name}: {{{example.parameters}}}}}" if example.parameters else example.name
    entries = [] if example.operator else [e for e in (example.first, entry) if e]
    result = generalized(command, example, entries, example.operator or example.name)
    body = drawn(example.lines, 0, DOTTED) + drawn(example.lines, 1, GREY)
    if example.first:
        between = generalized(command, example, [example.first], "polynomial")
        body += drawn(between, 1, f'stroke="{INK}" stroke-dasharray="3"')
    return framed(body + drawn(result, 1, DOTTED))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the pictures to draw; by default all")
    parser.add_argument("--command", type=Path, default=ROOT / "build/perkal")
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "docs/images/operators")
    options = parser.parse_args()
    if not options.command.exists():
        parser.error(f"there is no {options.command}; run scripts/build")
    if unknown := set(options.names) - {example.name for example in EXAMPLES}:
        parser.error(f"there is no example for {', '.join(sorted(unknown))}")
    ogr.UseExceptions()
    options.output.mkdir(parents=True, exist_ok=True)
    for example in EXAMPLES:
        if example.name in options.names or not options.names:
            (options.output / f"{example.name}.svg").write_text(picture(options.command, example))


if __name__ == "__main__":
    main()
