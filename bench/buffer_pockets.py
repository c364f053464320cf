#!/usr/bin/python3
"""usage: bench/buffer_pockets.py FILE SCALE-DENOMINATOR

Finds the pockets of disjoint polygons with GEOS buffers, by closing and opening them with the
default disc. Prints their number and the seconds that it took, without reading, as JSON.
"""
import json
import sys
import time
from typing import Any

from osgeo import ogr
from shapely import wkb
from shapely.geometry import MultiPolygon
from shapely.geos import geos_version

# The disc has 2% of slack to pass, and sweeps its full width, as Perkal's does.
PASSING_MM, SWEEPING_MM = 0.49 * 0.35, 0.5 * 0.35
LEAST_POCKET_MM2 = 0.01
QUADRANT_SEGMENTS = 12


def parts_of(shape: Any) -> list[Any]:
    return list(getattr(shape, "geoms", [shape]))


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    ogr.UseExceptions()
    mm = float(sys.argv[2]) / 1000
    source = ogr.Open(sys.argv[1])
    land = MultiPolygon([part for layer in source for feature in layer
                         for part in parts_of(wkb.loads(bytes(feature.geometry().ExportToWkb())))])
    started = time.perf_counter()
    closed, opened = (land.buffer(side * PASSING_MM * mm, QUADRANT_SEGMENTS)
                      .buffer(-side * SWEEPING_MM * mm, QUADRANT_SEGMENTS) for side in (1, -1))
    unswept = parts_of(closed.difference(land)) + parts_of(land.difference(opened))
    pockets = sum(part.area >= LEAST_POCKET_MM2 * mm * mm for part in unswept)
    print(json.dumps({"pockets": pockets, "seconds": time.perf_counter() - started,
                      "geos": ".".join(map(str, geos_version))}))


if __name__ == "__main__":
    main()
