#!/usr/bin/python3
"""Builds a large input from a real one, and prints how many vertices it has.

many   copies of the first layer, side by side
ring   one polygon, whose outline repeats that of the layer's most detailed ring
crowd  a square of parallel lines with that ring's wiggles, all too close to each other
"""
import argparse
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import ogr
from shapely import wkb
from shapely.affinity import translate
from shapely.geometry import LineString, Polygon

CROWD_SPACING_MM = 0.3  # the default rules ask for 0.35


def lines_in(shape: Any) -> Iterator[Any]:
    if hasattr(shape, "geoms"):
        for part in shape.geoms:
            yield from lines_in(part)
    else:
        for line in [shape.exterior, *shape.interiors] if shape.area else [shape]:
            yield np.array(line.coords)[:, :2]


def vertices_in(shapes: list[Any]) -> int:
    return sum(len(line) for shape in shapes for line in lines_in(shape))


def most_detailed(shapes: list[Any]) -> Any:
    return max((line for shape in shapes for line in lines_in(shape)), key=len)


def many(shapes: list[Any], vertices: int, mm: float) -> Iterator[Any]:
    bounds = np.array([shape.bounds for shape in shapes])
    width, height = bounds[:, 2:].max(0) - bounds[:, :2].min(0) + 10 * mm
    copies = max(round(vertices / vertices_in(shapes)), 1)
    columns = math.ceil(math.sqrt(copies))
    for row, column in (divmod(copy, columns) for copy in range(copies)):
        for shape in shapes:
            yield translate(shape, column * width, row * height)


def ring(shapes: list[Any], vertices: int, mm: float) -> Iterator[Any]:
    """The outline's two halves between its southern and northern tips are repeated northward.
    One is set aside by the outline's width, so that nothing crosses."""
    outline = most_detailed(shapes)[:-1]
    outline = np.roll(outline, -outline[:, 1].argmin(), axis=0)
    tip = outline[:, 1].argmax()
    step = outline[tip] - outline[0] + (0, mm)
    aside = (np.ptp(outline[:, 0]) + mm, 0)
    copies = range(max(round(vertices / len(outline)), 1))
    banks = [np.concatenate([half + copy * step for copy in copies])
             for half in (outline[:tip + 1], np.concatenate([outline[:1], outline[:tip - 1:-1]]))]
    yield Polygon(np.concatenate([banks[0], banks[1][::-1] + aside]))


def crowd(shapes: list[Any], vertices: int, mm: float) -> Iterator[Any]:
    """Northing against length along the outline is a line that its own copies cannot cross. It is
    taken from a running mean, to keep the crowd square."""
    outline = most_detailed(shapes)
    steps = np.hypot(*np.diff(outline, axis=0).T)
    window = min(max(round(2 * mm / steps.mean()), 2), len(steps))
    wiggles = outline[1:, 1] - np.convolve(np.pad(outline[1:, 1], (window - 1, 0), "wrap"),
                                           np.ones(window) / window, "valid")
    spacing = CROWD_SPACING_MM * mm
    lines = max(round(math.sqrt(vertices * steps.mean() / spacing)), 2)
    count = max(vertices // lines, 2)
    line = np.column_stack([np.resize(steps, count).cumsum(), np.resize(wiggles, count)])
    for index in range(lines):
        yield LineString(line + outline[0] + (0, index * spacing))


SHAPES = {"many": many, "ring": ring, "crowd": crowd}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("shape", choices=SHAPES)
    parser.add_argument("input", type=Path, help="lines or polygons, in metres")
    parser.add_argument("output", type=Path, help="a new GeoPackage")
    parser.add_argument("--vertices", type=int, required=True, help="roughly how many")
    parser.add_argument("--scale", type=int, default=1000000, help="the denominator")
    options = parser.parse_args()
    ogr.UseExceptions()
    source = ogr.Open(str(options.input))
    layer = source.GetLayer(0)
    shapes = [wkb.loads(bytes(feature.geometry().ExportToWkb()))
              for feature in layer if feature.geometry()]
    output = ogr.GetDriverByName("GPKG").CreateDataSource(str(options.output))
    made = output.CreateLayer(options.shape, layer.GetSpatialRef(), options=["SPATIAL_INDEX=NO"])
    made.StartTransaction()
    written = 0
    for shape in SHAPES[options.shape](shapes, options.vertices, options.scale / 1000):
        feature = ogr.Feature(made.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkb(shape.wkb))
        made.CreateFeature(feature)
        written += vertices_in([shape])
    made.CommitTransaction()
    print(written)


if __name__ == "__main__":
    main()
