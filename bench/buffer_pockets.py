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
from shapely.ops import unary_union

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
    islands = [part for feature in source.GetLayer(0)
               for part in parts_of(wkb.loads(bytes(feature.geometry().ExportToWkb())))]
    passing, sweeping = PASSING_MM * mm, SWEEPING_MM * mm
    started = time.perf_counter()
    # Island by island wherever that can be, which is faster than all at once.
    grown = unary_union([island.buffer(passing, QUADRANT_SEGMENTS) for island in islands])
    unswept = parts_of(grown.buffer(-sweeping, QUADRANT_SEGMENTS).difference(MultiPolygon(islands)))
    for island in islands:
        opened = island.buffer(-passing, QUADRANT_SEGMENTS).buffer(sweeping, QUADRANT_SEGMENTS)
        unswept += parts_of(island.difference(opened))
    pockets = sum(part.area >= LEAST_POCKET_MM2 * mm * mm for part in unswept)
    print(json.dumps({"pockets": pockets, "seconds": time.perf_counter() - started,
                      "geos": ".".join(map(str, geos_version))}))


if __name__ == "__main__":
    main()
