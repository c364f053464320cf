#!/usr/bin/python3
"""Times each measure on ever longer stretches of a file's longest line, and prints Markdown.

Each stretch is compared with its Douglas-Peucker simplification at 0.1 mm. Needs
`scripts/packages maps`.
"""
import argparse
import json
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from osgeo import ogr

from timing import PERKAL, cost_of

FRACTIONS = (16, 4, 1)
TOLERANCE_MM = 0.1


def lines_in(geometry: ogr.Geometry) -> Iterator[ogr.Geometry]:
    if not geometry.GetGeometryCount():
        yield geometry
    for part in geometry:
        yield from lines_in(part)


def write_stretches(file: Path, folder: Path, tolerance_m: float) -> dict[int, list[Path]]:
    source = ogr.Open(str(file))
    layer = source.GetLayer(0)
    points = max((line.GetPoints() for feature in layer
                  for line in lines_in(feature.GetGeometryRef())), key=len)[:-1]
    pairs = {}
    for count in (len(points) // fraction for fraction in FRACTIONS):
        line = ogr.Geometry(ogr.wkbLineString)
        for point in points[:count]:
            line.AddPoint_2D(*point[:2])
        pairs[count] = [folder / f"{side}{count}.fgb" for side in "ab"]
        for path, geometry in zip(pairs[count], (line, line.Simplify(tolerance_m))):
            output = ogr.GetDriverByName("FlatGeobuf").CreateDataSource(str(path))
            lines = output.CreateLayer("line", layer.GetSpatialRef())
            feature = ogr.Feature(lines.GetLayerDefn())
            feature.SetGeometry(geometry)
            lines.CreateFeature(feature)
            del lines, output
    return pairs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--scale", type=int, default=1000000, help="the denominator")
    parser.add_argument("--command", type=Path, default=PERKAL)
    options = parser.parse_args()
    ogr.UseExceptions()
    listed = json.loads(subprocess.check_output([options.command, "measure", "--list", "--json"]))
    with tempfile.TemporaryDirectory() as folder:
        pairs = write_stretches(options.file, Path(folder), TOLERANCE_MM * options.scale / 1000)
        print("| Measure |", " | ".join(f"{count:,} vertices" for count in pairs), "|")
        print("| --- |" + " ---: |" * len(pairs))
        for name in (measure["name"] for measure in listed["measures"]):
            flags = ["--scale", f"1:{options.scale}", "--measure", name, "--quiet"]
            times = (cost_of([options.command, "measure", *pair, *flags]).cpu_seconds
                     for pair in pairs.values())
            print(f"| `{name}` |", " | ".join(f"{time:.2f}" for time in times), "|", flush=True)


if __name__ == "__main__":
    main()
