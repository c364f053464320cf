#!/usr/bin/python3
"""Times a rectangle of land cover, and ten mirrored copies of it as one partition.

Exits with 1 if the first is too slow, or time grows too fast."""
import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import PERKAL, least_costs, print_table

COLUMNS, ROWS = 5, 2
MOST_SECONDS, MOST_GROWTH = 5, 12
RULES = Path(__file__).resolve().parent.parent / "examples" / "landcover.yaml"


def write_copies(source: Path, target: Path) -> None:
    """Imports GDAL only here, since this script's memory would count as the command's."""
    from osgeo import ogr
    from shapely import wkb
    from shapely.affinity import affine_transform

    ogr.UseExceptions()
    given = ogr.Open(str(source))
    layer = given.GetLayer(0)
    west, east, south, north = layer.GetExtent()
    output = ogr.GetDriverByName("GPKG").CreateDataSource(str(target))
    output.StartTransaction()
    made = output.CreateLayer(layer.GetName(), layer.GetSpatialRef(), layer.GetGeomType())
    made.CreateFields(layer.schema)
    for feature in layer:
        shape = wkb.loads(bytes(feature.geometry().ExportToWkb()))
        for row, column in (divmod(copy, COLUMNS) for copy in range(COLUMNS * ROWS)):
            dx = column * (east - west) + column % 2 * (east + west)
            dy = row * (north - south) + row % 2 * (north + south)
            mirrored = affine_transform(shape, [(-1) ** column, 0, 0, (-1) ** row, dx, dy])
            moved = ogr.Feature(made.GetLayerDefn())
            moved.SetFrom(feature)
            moved.SetGeometry(ogr.CreateGeometryFromWkb(mirrored.wkb))
            made.CreateFeature(moved)
    output.CommitTransaction()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", type=Path, help="a layer `landcover` with a field `code`")
    parser.add_argument("--scale", default="1:100000")
    parser.add_argument("--command", default=PERKAL)
    parser.add_argument("--runs", type=int, default=2)
    parser.add_argument("--copies-to", type=Path, help="only write the copies, to this GeoPackage")
    options = parser.parse_args()
    if options.copies_to:
        write_copies(options.input, options.copies_to)
        return
    with tempfile.TemporaryDirectory() as name:
        copies = Path(name) / "copies.gpkg"
        subprocess.run([sys.executable, __file__, options.input, "--copies-to", copies], check=True)
        costs = least_costs(
            [[options.command, "generalize", path, "--rules", RULES, "--scale", options.scale,
              "-o", Path(name) / "map.gpkg", "--overwrite", "--quiet"]
             for path in (options.input, copies)], options.runs)
    print_table(["Copies", "Time, s", "CPU, s", "Peak, MiB"],
                [[str(count), f"{cost.seconds:.1f}", f"{cost.cpu_seconds:.1f}",
                  f"{cost.peak_mib:.0f}"] for count, cost in zip((1, COLUMNS * ROWS), costs)])
    growth = costs[1].seconds / costs[0].seconds
    print(f"Growth of time: {growth:.1f}, target {MOST_GROWTH}")
    sys.exit(costs[0].seconds > MOST_SECONDS or growth > MOST_GROWTH)


if __name__ == "__main__":
    main()
