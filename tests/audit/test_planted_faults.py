"""Each kind of fault that the checks know, planted alone in a clean sheet.

usage: test_planted_faults.py PERKAL
"""
import json
import math
import sqlite3
import sys
import tempfile
import unittest
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from osgeo import ogr

from sheet import (CLEAN, ISLAND, MM, SOUTH, WEST, Place, Sheet, area, box, changed, contour,
                   corners, face, house, line, measured, perkal, point, ring, road, write)

PERKAL = str(Path(sys.argv.pop(1)).resolve())
# These give a figure, and know no fault.
FIGURES = {"mean_shift", "shift_rmse", "shift_ce90", "mean_modified_hausdorff", "ink", "reclassed",
           "mean_turning_difference", "buildings_kept", "ink_density"}


class Fault(NamedTuple):
    checks: str  # that must find it
    place: Place
    within_mm: float
    delivered: dict[str, Any]
    in_source: dict[str, Any] = {}


def coast(*numbers: float) -> dict[str, str]:
    """The island with more vertices on its south side."""
    return {"island": area(0, 0, *numbers, *ISLAND[2:])}


def each(layer: str, values: Any) -> dict[str, Any]:
    return {name: (own, wkt, values(old)) for name,
            (own, wkt, old) in CLEAN.items() if own == layer}


TEETH = [number for i in range(9) for number in (10 + 0.1 * i, 110 - 0.08 * (i % 2))]
DENSE = [number for i in range(20) for number in (10 + 0.05 * i, 0)]
TOWN = {f"shed {i}": house(box(22 + 0.3 * (i % 10), 38 + 0.3 * (i // 10), 0.2, 0.2))
        for i in range(100)}
ROCKS: Sheet = {
    f"rock {i}": ("skerries", box(50 + 0.5 * (i % 5), 100 + 0.5 * (i // 5), 0.3, 0.3), {})
    for i in range(20)}
NARROWS = {"reach": area(0, 100, 20, 100, 20, 101.9, 30, 101.9, 30, 100, 36, 100, 36, 104, 30, 104,
                         30, 102.1, 20, 102.1, 20, 104, 0, 104)}

FAULTS = [
    Fault("pockets", (10, 1), 1.5, coast(10, 0, 10, 2, 10.2, 2, 10.2, 0)),
    Fault("separation", (57, 73), 4, {"pond": box(56.2, 70, 9.8, 6)}),
    Fault("granularity", (10.4, 110), 1, {"centre line": line(0, 110, *TEETH, 20, 110)}),
    Fault("surplus_vertices vertex_spacing", (10, 0), 1, coast(*DENSE)),
    Fault("bottlenecks", (10, 1), 1.5, coast(10, 0, 10, 2, 10.2, 2, 10.2, 0)),
    Fault("sharp_corners", (10, -1), 1.5, coast(10, 0, 10.05, -2, 10.1, 0)),
    Fault("vertices", (15, 10), 20, coast(10, 0)),
    Fault("hairpins", (50, 28.5), 2.5, {"east road": line(30, 30, 50, 30, 50, 27, 50.1, 27, 50.1,
                                                          30, 70, 30)}),
    Fault("curve_radius", (15, 66.5), 2, {"railway": measured(0, 65, 0, 14.5, 65, 100, 15, 68, 150,
                                                              15.5, 65, 200, 30, 66, 300)}),
    Fault("min_area", (42, 2), 1, {"islet": box(42, 2, 0.3, 0.3)}),
    Fault("shift corridor", (15, -1), 1, coast(10, 0, 15, -1, 20, 0)),
    Fault("side", (15, 0), 1, coast(10, 0, 15, 0.2, 20, 0)),
    Fault("loss critical_points", (34, 10), 1, {"island": box(0, 0, 30, 20)}),
    Fault("straights", (50, 30), 2, {"east road": line(30, 30, 49, 30, 50, 29.7, 51, 30, 70, 30)}),
    Fault("turning", (50, 30), 20,
          {"east road": line(30, 30,
                             *[n for i in range(20) for n in (50 + 0.8 * i, 30 + 0.2 * (i % 2))],
                             70, 30)}),
    Fault("offset", (20, 30), 1, {"middle road": line(10, 30, 20, 30.33, 30, 30)}),
    Fault("area", (42, 2), 4, {"islet": box(39.8, -0.2, 4.4, 4.4)}),
    Fault("frame", (85, 0), 6, {"field": area(80, 0, 85, -0.2, 90, 0, 90, 20, 80, 20)}),
    Fault("invalid", (42, 2), 1, {"islet": area(40, 0, 44, 4, 44, 0, 40, 4)}),
    Fault("self_crossings", (20, 74.7), 1, {"brook": line(0, 74, 15, 75, 20.2, 74.6, 20, 74.9,
                                                          19.8, 74.5, 30, 74)}),
    Fault("crossings", (56, 73), 4, {"pond": box(55.9, 70, 10.1, 6)}),
    Fault("connections", (30, 74), 1, {"burn": line(30, 84, 30, 74.2)}),
    Fault("network_gaps", (30, 74), 11, {"burn": line(30, 84, 30, 74.2)}),
    Fault("sides", (10, 19.9), 1, {"farm": point(10, 20.1)}, {"farm": point(10, 19.9)}),
    Fault("gaps", (60, 5), 2, {"east district": area(60, 0, 70, 0, 70, 10, 60, 10, 60.2, 5)}),
    Fault("overlaps", (60, 5), 2, {"east district": area(60, 0, 70, 0, 70, 10, 60, 10, 59.8, 5)}),
    Fault("missing", (63, 73), 5, {"pond": None}),
    Fault("excess", (63, 83), 5, {"new pond": ("lakes", box(60, 80, 6, 6), {})}),
    Fault("duplicates", (15, 75), 1, {"twin": CLEAN["brook"]}),
    Fault("direction", (15, 75), 1, {"brook": line(30, 74, 15, 75, 0, 74)}),
    Fault("measure_order", (20, 65), 1, {"railway": measured(0, 65, 0, 10, 66, 200, 20, 65, 100,
                                                             30, 66, 300)}),
    Fault("schema missing_fields", (15, 75), 1, each("rivers", lambda old: {})),
    Fault("structure", (15, 75), 1, each("rivers", lambda old: {"name": 1})),
    Fault("class_rules", (20, 53), 4, {"lane": {"class": "path"}}),
    Fault("classification", (20, 53), 4, {"lane": {"class": "byway"}}),
    Fault("domains", (20, 53), 4, {"lane": {"lanes": 9}}),
    Fault("required_values", (20, 53), 4, {"lane": {"name": ""}}),
    Fault("attributes", (30, 79), 5, {"burn": {"name": "Oak"}}),
    Fault("min_length", (30, 76), 3, {"burn": line(30, 77, 30, 74)}),
    Fault("meshes", (10.7, 30.7), 1, {"bypass": road(line(10, 31.5, 11.5, 30)),
                                      "north road": line(10, 30, 10, 31.5, 10, 50),
                                      "middle road": line(10, 30, 11.5, 30, 30, 30)}),
    Fault("dangles", (30, 28), 1, {"stub": road(line(30, 30, 30, 28))}),
    Fault("orphans", (50, 45), 6, {"track": road(line(45, 45, 55, 46))}),
    Fault("near_misses", (20, 50), 1, {"lane": line(20, 50.05, 20, 56.5)},
          {"lane": line(20, 50.05, 20, 56.5)}),
    Fault("access", (20, 57.3), 1, {"lane": line(20, 50, 20, 54)}),
    Fault("relations", (10, -2), 1, {"village": point(10, -2)}),
    Fault("symbols", (10.4, 10), 1, {"hamlet": point(10.8, 10)}),
    Fault("crowding", (10, 15), 1, {"spring": point(10.1, 15)}),
    Fault("coincidence", (10, 110), 11,
          {"ditch": ("rivers", line(0, 110.1, 20, 110.1), {"name": "Cut"})}),
    Fault("unmerged", (56.4, 73), 4, {"pond": box(56.8, 70, 9.2, 6)}),
    Fault("holes", (53, 73), 1, {"lake": area(*corners(50, 70, 6, 6), hole=corners(52, 72, 2, 2))}),
    Fault("protected", (63, 34), 2, {"church": None}),
    Fault("building_width", (56.5, 34), 2, {"hall": box(55, 33.9, 3, 0.2)}),
    Fault("min_edge", (56.5, 34), 2, {"hall": area(55, 33, 58, 33, 58, 35, 56, 35, 56, 34.9, 55,
                                                   34.9)}),
    Fault("squareness", (56.5, 34), 2, {"hall": area(55, 33, 58, 33, 58.15, 35, 55.15, 35)}),
    Fault("building_gap", (15, 40.5), 1, {"barn 0": box(14.1, 40, 1.35, 1)}),
    Fault("building_clearance", (40.5, 30.7), 1, {"house 0": box(40, 30.1, 1, 1.6)}),
    Fault("building_shift", (56.5, 34.6), 1, {"hall": box(55, 33.6, 3, 2)}),
    Fault("building_side", (55.2, 30), 1, {"hut": house(box(55, 29.4, 0.5, 0.5))},
          {"hut": house(box(55, 30.05, 0.5, 0.5))}),
    Fault("settlements buildings_shown", (16, 40.5), 2.5, {f"barn {i}": None for i in range(3)}),
    Fault("likeness", (56.5, 34), 2, {"hall": box(53.5, 33.5, 6, 1)}),
    Fault("orientation", (56.5, 34), 2,
          {"hall": area(*[n for x, y in ((-1.5, -1), (1.5, -1), (1.5, 1), (-1.5, 1))
                          for n in (56.5 + 0.96 * x - 0.28 * y, 34 + 0.28 * x + 0.96 * y)])}),
    Fault("alignment", (44, 31.3), 4.5, {f"house {i}": box(40 + 1.5 * i, 30.8 + 0.24 * (-1) ** i,
                                                           1, 1) for i in range(6)}),
    Fault("block_density", (23.5, 39.5), 3, TOWN, TOWN),
    Fault("face_area", (85, 5), 3,
          {"field": area(*corners(80, 0, 10, 20), hole=corners(84, 4, 2.8, 2.8)),
           "fringe": face(area(*corners(84, 4, 2.8, 2.8), hole=corners(84.3, 4.3, 2.2, 2.2)), 2),
           "glade": face(box(84.3, 4.3, 2.2, 2.2), 1)}),
    Fault("equal_neighbours", (90, 5), 5, {"wood": {"code": 1}}),
    Fault("face_width", (87, 5), 3, {"field": area(80, 0, 90, 0, 90, 5, 84, 5, 84, 5.5, 90, 5.5,
                                                   90, 20, 80, 20), "wood": area(90, 0, 100, 0,
                                                                                 100, 10, 90, 10,
                                                                                 90, 5.5, 84, 5.5,
                                                                                 84, 5, 90, 5)}),
    Fault("face_loss", (91, 5), 5, {"field": area(80, 0, 92, 0, 92, 10, 90, 10, 90, 20, 80, 20),
                                    "wood": box(92, 0, 8, 10)}),
    Fault("forbidden_merges", (95, 11), 5, {"wood": box(90, 0, 10, 12), "marsh": box(90, 12, 10,
                                                                                     8)}),
    Fault("class_change", (95, 10), 12, {"wood": box(90, 0, 10, 12), "marsh": box(90, 12, 10, 8)}),
    Fault("narrow_reaches", (25, 102), 5, NARROWS, NARROWS),
    Fault("archipelagos", (51, 101), 2, {}, ROCKS),
    Fault("contour_interval", (80, 60), 9.5, {"slope": {"height": 125}}),
    Fault("index_contours", (80, 60), 9.5, {"slope": {"index_contour": 1}}),
    Fault("contour_spacing", (80, 60), 12.5, {"slope": line(*ring(80, 60, 11.8))}),
    Fault("contour_rivers", (89, 61), 4, {"stream": line(84.5, 60, 90, 60, 87, 62, 101, 62)}),
    Fault("contour_lakes", (68, 60), 2, {"tarn": ("lakes", box(67, 59, 2, 2), {})}),
    Fault("spot_heights", (80, 60), 1, {"peak": {"height": 205.0}}),
    Fault("summits", (80, 60), 1, {"top": None}, {"top": contour(line(*ring(80, 60, 0.1)), 160)}),
]


class PlantedFaults(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def audit(self, fault: Fault) -> list[Any]:
        write(self.folder / "source.gpkg", changed(CLEAN, fault.in_source))
        write(self.folder / "map.gpkg", changed(CLEAN, fault.delivered))
        done = perkal(PERKAL, self.folder, "audit", "source.gpkg", "map.gpkg", "--rules",
                      "rules.yaml", "-o", "audit.gpkg", "--overwrite")
        self.assertLess(done.returncode, 2, done.stderr)
        with closing(sqlite3.connect(self.folder / "audit.gpkg")) as database:
            self.assertEqual(database.execute(
                "SELECT check_name FROM perkal_quality WHERE verdict IN ('fail', 'warning') "
                "AND value_after <= limit_value").fetchall(), [])
            found = database.execute(
                f"SELECT constraint_name, (x - {WEST}) / {MM}, (y - {SOUTH}) / {MM}, binding FROM "
                "(SELECT * FROM perkal_violations UNION ALL SELECT * FROM perkal_remarks)"
            ).fetchall()
        self.assertEqual(done.returncode, any(binding for *_, binding in found))
        return found

    def test_the_clean_sheet_has_nothing(self) -> None:
        self.assertEqual(self.audit(Fault("", (0, 0), 0, {})), [])

    def test_each_is_found_at_its_place_and_nowhere_else(self) -> None:
        for fault in FAULTS:
            with self.subTest(fault.checks):
                found = self.audit(fault)
                for check in fault.checks.split():
                    distances = [math.dist((x, y), fault.place) for name, x, y, _ in found
                                 if name == check]
                    self.assertTrue(distances, f"no {check} among {found}")
                    self.assertLessEqual(max(distances), fault.within_mm, f"{check}: {found}")

    def test_a_river_in_pieces_is_found(self) -> None:
        """Only a stored lineage ties a centre line to its polygon, so this map is Perkal's."""
        write(self.folder / "source.gpkg", changed(CLEAN, NARROWS))
        perkal(PERKAL, self.folder, "generalize", "source.gpkg", "--rules", "rules.yaml",
               "-o", "map.gpkg")
        data = ogr.Open(str(self.folder / "map.gpkg"), update=True)
        creeks = data.GetLayerByName("creeks")
        added = creeks.GetFeature(2)
        added.SetGeometry(ogr.CreateGeometryFromWkt(line(21, 102, 29, 102)))
        creeks.SetFeature(added)
        del data
        done = perkal(PERKAL, self.folder, "audit", "source.gpkg", "map.gpkg", "--rules",
                      "rules.yaml", "--json")
        found = [row
                 for row in json.loads(done.stdout)["violations"] if row["check"] == "waterways"]
        self.assertEqual(len(found), 1)
        self.assertLess(math.dist(((found[0]["x"] - WEST) / MM, (found[0]["y"] - SOUTH) / MM),
                                  (18, 102)), 18)

    def test_no_check_is_left_out(self) -> None:
        schema = json.loads(perkal(PERKAL, self.folder, "rules", "schema").stdout)
        names = set(schema["definitions"]["checks"]["propertyNames"]["enum"])
        listed = perkal(PERKAL, self.folder, "measure", "--list", "--csv").stdout
        measures = {row.split(",")[0] for row in listed.splitlines()}
        planted = {check for fault in FAULTS for check in fault.checks.split()}
        self.assertEqual(names - measures - planted - FIGURES, {"waterways"})
        self.assertLessEqual(planted | FIGURES, names)


if __name__ == "__main__":
    unittest.main()
