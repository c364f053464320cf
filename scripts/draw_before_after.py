#!/usr/bin/python3
"""Draws a window of a source and its generalized map side by side, enlarged.

Lines have their true width at the map's scale, so what clogs here clogs in print. The defaults
draw the README's picture from the output of scripts/demo. Needs `scripts/packages maps`.
"""
import argparse
from collections.abc import Iterator
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from osgeo import ogr

ROOT = Path(__file__).resolve().parent.parent
LINE_WIDTH_MM = 0.1
PANEL_INCHES, MARGIN_INCHES, TITLE_INCHES = 6.0, 0.12, 0.42
LAND, INK, FRAME = "#efe5c3", "#1d3445", "#b8c2c9"


def map_parts(path: Path) -> Iterator[ogr.Geometry]:
    dataset = ogr.Open(str(path))
    for layer in dataset:
        if not layer.GetName().startswith("perkal_"):
            for feature in layer:
                if feature.GetGeometryRef():
                    yield from single_parts(feature.GetGeometryRef())


def single_parts(geometry: ogr.Geometry) -> Iterator[ogr.Geometry]:
    if ogr.GT_IsSubClassOf(geometry.GetGeometryType(), ogr.wkbGeometryCollection):
        for part in geometry:
            yield from single_parts(part)
    elif geometry.GetDimension() > 0 and not geometry.IsEmpty():
        yield geometry


def outline_of(line: ogr.Geometry, closed: bool) -> Outline:
    return Outline([point[:2] for point in line.GetPoints()], closed=closed)


def draw_map(axes: Axes, path: Path, line_width_pt: float) -> None:
    for part in map_parts(path):
        is_area = part.GetDimension() == 2
        rings = [outline_of(line, is_area) for line in (part if is_area else [part])]
        axes.add_artist(
            PathPatch(
                Outline.make_compound_path(*rings),
                facecolor=LAND if is_area else "none",
                edgecolor=INK,
                linewidth=line_width_pt,
                joinstyle="round",
            )
        )


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--source", type=Path, default=ROOT / "examples/dalmatia.gpkg")
    parser.add_argument("--map", type=Path, default=ROOT / "out/dalmatia.gpkg")
    parser.add_argument("--scale", type=int, default=2_000_000, help="the denominator")
    parser.add_argument(
        "--window",
        type=float,
        nargs=4,
        default=(354_000, 4_872_000, 398_000, 4_909_000),
        metavar=("WEST", "SOUTH", "EAST", "NORTH"),
        help="in metres",
    )
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "docs/images/dalmatia.png")
    options = parser.parse_args()
    for path in (options.source, options.map):
        if not path.exists():
            parser.error(f"there is no {path}")
    return options


def main() -> None:
    options = read_options()
    ogr.UseExceptions()
    west, south, east, north = options.window
    enlargement = PANEL_INCHES * 25.4 / ((east - west) * 1000 / options.scale)
    panel_height = PANEL_INCHES * (north - south) / (east - west)
    width, height = 2 * PANEL_INCHES + MARGIN_INCHES, panel_height + TITLE_INCHES
    figure = Figure(figsize=(width, height))
    titles = ("Source", f"Perkal, for 1:{options.scale:,}")
    for column, (path, title) in enumerate(zip((options.source, options.map), titles)):
        left = column * (PANEL_INCHES + MARGIN_INCHES) / width
        axes = figure.add_axes((left, 0, PANEL_INCHES / width, panel_height / height))
        axes.set(xlim=(west, east), ylim=(south, north), xticks=[], yticks=[])
        axes.spines[:].set_color(FRAME)
        axes.set_title(title, color=INK, fontsize=15, loc="left")
        draw_map(axes, path, LINE_WIDTH_MM * enlargement * 72 / 25.4)
    figure.savefig(options.output, dpi=130, bbox_inches="tight", metadata={"Software": None})
    print(f"{options.output}: enlarged {enlargement:.1f} times")


if __name__ == "__main__":
    main()
