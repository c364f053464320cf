"""A small sheet with every kind of layer and no fault, and a way to audit changed copies of it.

Coordinates are millimetres on the map, at 1:10,000.
"""
import json
import math
import subprocess
from pathlib import Path
from typing import Any, Sequence

from osgeo import ogr, osr

Place = tuple[float, float]
# The layer, the geometry as WKT, and the values. Its key is its name, and its turn is its id.
Feature = tuple[str, str, dict[str, Any]]
Sheet = dict[str, Feature]

MM, WEST, SOUTH = 10, 500000, 4000000
ogr.UseExceptions()


def run_of(numbers: Sequence[float], width: int = 2) -> str:
    points = [list(numbers[i:i + width]) for i in range(0, len(numbers), width)]
    return "(" + ",".join(" ".join(map(str, [WEST + MM * x, SOUTH + MM * y, *rest]))
                          for x, y, *rest in points) + ")"


def point(x: float, y: float) -> str:
    return "POINT " + run_of([x, y])


def line(*numbers: float) -> str:
    return "LINESTRING " + run_of(numbers)


def measured(*numbers: float) -> str:
    return "LINESTRING M " + run_of(numbers, 3)


def area(*numbers: float, hole: Sequence[float] = ()) -> str:
    rings = [run_of([*ring, *ring[:2]]) for ring in (numbers, hole) if ring]
    return "POLYGON (" + ",".join(rings) + ")"


def corners(x: float, y: float, width: float, height: float) -> list[float]:
    return [x, y, x + width, y, x + width, y + height, x, y + height]


def box(x: float, y: float, width: float, height: float) -> str:
    return area(*corners(x, y, width, height))


def ring(x: float, y: float, radius: float, sides: int = 16) -> list[float]:
    turns = [2 * math.pi * (i % sides) / sides for i in range(sides + 1)]
    return [n for t in turns for n in (x + radius * math.cos(t), y + radius * math.sin(t))]


def road(wkt: str, **values: Any) -> Feature:
    return "roads", wkt, {"class": "main", "lanes": 2, "name": "High Street", **values}


def house(wkt: str, kind: str = "house") -> Feature:
    return "buildings", wkt, {"kind": kind}


def contour(wkt: str, height: float, is_index: int = 0) -> Feature:
    return "contours", wkt, {"height": height, "index_contour": is_index}


def face(wkt: str, code: int) -> Feature:
    return "cover", wkt, {"code": code}


ISLAND = [0, 0, 30, 0, 30, 6, 34, 10, 30, 14, 30, 20, 0, 20]
REACH = [0, 100, 20, 100, 20, 104, 0, 104]
CLEAN: Sheet = {
    "island": ("land", area(*ISLAND), {}),
    "islet": ("land", box(40, 0, 4, 4), {}),
    "west district": ("districts", box(50, 0, 10, 10), {}),
    "east district": ("districts", box(60, 0, 10, 10), {}),
    "village": ("places", point(10, 10), {}),
    "hamlet": ("places", point(20, 10), {}),
    "farm": ("wells", point(10, 15), {}),
    "spring": ("wells", point(20, 15), {}),
    "station": ("stations", point(20, 30), {}),
    "inn": ("inns", point(20, 57.3), {}),
    "west road": road(line(0, 30, 10, 30)),
    "middle road": road(line(10, 30, 30, 30)),
    "east road": road(line(30, 30, 70, 30)),
    "north road": road(line(10, 30, 10, 50)),
    "upper road": road(line(10, 50, 20, 50)),
    "top road": road(line(20, 50, 30, 50)),
    "back road": road(line(30, 50, 30, 30)),
    "lane": road(line(20, 50, 20, 56.5), **{"class": "lane"}),
    "railway": ("railways", measured(0, 65, 0, 10, 66, 100, 20, 65, 200, 30, 66, 300), {}),
    **{f"house {i}": house(box(40 + 1.5 * i, 30.8, 1, 1)) for i in range(6)},
    "hall": house(box(55, 33, 3, 2)),
    "church": house(box(62, 33, 2, 2), "church"),
    **{f"barn {i}": house(box(14 + 1.5 * i, 40, 1, 1)) for i in range(3)},
    "brook": ("rivers", line(0, 74, 15, 75, 30, 74), {"name": "Wey"}),
    "beck": ("rivers", line(30, 74, 45, 75), {"name": "Wey"}),
    "burn": ("rivers", line(30, 84, 30, 74), {"name": "Ash"}),
    "stream": ("rivers", line(84.5, 60, 101, 60), {"name": "Fell"}),
    "lake": ("lakes", box(50, 70, 6, 6), {}),
    "pond": ("lakes", box(60, 70, 6, 6), {}),
    "reach": ("waters", area(*REACH), {}),
    "centre line": ("creeks", line(0, 110, 20, 110), {}),
    "skerry": ("skerries", box(40, 100, 2, 2), {}),
    "foot": contour(line(*ring(80, 60, 12)), 100, 1),
    "slope": contour(line(*ring(80, 60, 9)), 120),
    "shoulder": contour(line(*ring(80, 60, 6)), 140),
    "top": contour(line(*ring(80, 60, 1.2)), 160),
    "peak": ("spot_heights", point(80, 60), {"height": 165.0}),
    "field": face(box(80, 0, 10, 20), 1),
    "wood": face(box(90, 0, 10, 10), 2),
    "marsh": face(box(90, 10, 10, 10), 3),
}

OVERPRINTS: dict[str, Any] = {"legibility": {"clear_of": []}}
RULES: dict[str, Any] = {
    "scale": "1:10000",
    "layers": {
        "land": {"constraints": {"accuracy": {"side": "outward"}}},
        "districts": {},
        "places": {"constraints": {"legibility": {"symbol_size": "0.8mm"}}},
        "wells": {},
        "inns": {},
        "stations": {"constraints": OVERPRINTS},
        "roads": {
            "character": "built", "priority": 5, "keep": "class <> 'path'",
            "rank": {"field": "class", "order": ["main", "lane"]},
            "domains": {"lanes": {"min": 1, "max": 4}, "name": {"required": True}},
            "constraints": {
                "legibility": {"line_width": "0.4mm"}, "accuracy": {"max_displacement": "0.1mm"},
                "density": {"min_mesh": "4mm2", "min_dangle": "3mm", "serves": ["inns"]}}},
        "railways": {"character": "built", "constraints": {"shape": {"min_radius": "2mm"}}},
        "buildings": {"character": "building", "protect": "kind = 'church'",
                      "blocks": {"built_up": "builtup"},
                      "constraints": {"legibility": {"line_width": "0mm"}}},
        "builtup": {"optional": True},
        "rivers": {"directed": True, "group_by": ["name"],
                   "constraints": {"size": {"min_length": "5mm"}}},
        "lakes": {"merge": {"within": "1mm"}},
        "waters": {"constraints": {"size": {"min_width": "0.6mm",
                                            "too_thin": {"to_line": "creeks"}}}},
        "creeks": {},
        "skerries": {"constraints": {"size": {"too_small": "typify"}}},
        "contours": {"contours": {"height": "height", "interval": 20}, "constraints": OVERPRINTS},
        "spot_heights": {},
        "cover": {"coverage": {"class": "code", "similarity": {"3": {"*": "never"}}},
                  "constraints": {"size": {"min_area": "4mm2", "min_width": "1mm"},
                                  "shape": {"max_class_change": "10%"}}},
    },
    "relations": [{"layer": "places", "inside": "land"}],
}
FIELD_TYPES = {int: ogr.OFTInteger, float: ogr.OFTReal, str: ogr.OFTString}


def write(path: Path, sheet: Sheet) -> None:
    system = osr.SpatialReference()
    system.ImportFromEPSG(32633)
    path.unlink(missing_ok=True)
    data = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    data.StartTransaction()
    for name, wkt, values in sheet.values():
        layer = data.GetLayerByName(name) or data.CreateLayer(
            name, system, ogr.wkbLineStringM if " M " in wkt else ogr.wkbUnknown,
            ["SPATIAL_INDEX=NO"])
        for field, value in values.items():
            if layer.FindFieldIndex(field, True) < 0:
                layer.CreateField(ogr.FieldDefn(field, FIELD_TYPES[type(value)]))
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
        for field, value in values.items():
            feature.SetField(field, value)
        layer.CreateFeature(feature)
    data.CommitTransaction()


def changed(sheet: Sheet, changes: dict[str, Any]) -> Sheet:
    """A change is a feature, a new geometry, new values, or None to leave the feature out."""
    result: dict[str, Any] = dict(sheet)
    for name, change in changes.items():
        if change is None:
            del result[name]
        elif isinstance(change, tuple):
            result[name] = change
        else:
            layer, wkt, values = result[name]
            result[name] = ((layer, change, values) if isinstance(change, str)
                            else (layer, wkt, {**values, **change}))
    return result


def perkal(command: str, folder: Path, *words: str) -> "subprocess.CompletedProcess[str]":
    (folder / "rules.yaml").write_text(json.dumps(RULES))
    done = subprocess.run([command, *words], cwd=folder, capture_output=True, text=True)
    assert done.returncode in (0, 1, 2) and "Sanitizer" not in done.stderr, done.stderr
    return done
