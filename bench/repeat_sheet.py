#!/usr/bin/python3
"""Sets copies of all layers of a sheet side by side, with their fields."""
import argparse
import math
from pathlib import Path

from osgeo import ogr
from shapely import wkb
from shapely.affinity import translate

MARGIN_SHARE = 0.05


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", type=Path)
    parser.add_argument("output", type=Path, help="a new GeoPackage")
    parser.add_argument("--copies", type=int, default=10)
    options = parser.parse_args()
    ogr.UseExceptions()
    source = ogr.Open(str(options.input))
    west, east, south, north = zip(*(layer.GetExtent() for layer in source))
    width = (max(east) - min(west)) * (1 + MARGIN_SHARE)
    height = (max(north) - min(south)) * (1 + MARGIN_SHARE)
    columns = math.ceil(math.sqrt(options.copies))
    output = ogr.GetDriverByName("GPKG").CreateDataSource(str(options.output))
    output.StartTransaction()
    for layer in source:
        made = output.CreateLayer(layer.GetName(), layer.GetSpatialRef(), layer.GetGeomType(),
                                  options=["SPATIAL_INDEX=NO"])
        made.CreateFields(layer.schema)
        for feature in layer:
            if not feature.geometry():
                continue
            shape = wkb.loads(bytes(feature.geometry().ExportToWkb()))
            for row, column in (divmod(copy, columns) for copy in range(options.copies)):
                moved = ogr.Feature(made.GetLayerDefn())
                moved.SetFrom(feature)
                moved.SetGeometry(ogr.CreateGeometryFromWkb(
                    translate(shape, column * width, row * height).wkb))
                made.CreateFeature(moved)
    output.CommitTransaction()


if __name__ == "__main__":
    main()
