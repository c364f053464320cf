#!/usr/bin/python3
"""Draws examples/island.gpkg: an invented island with the layers of a topographic map."""
import math
import random
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import ogr, osr
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree
from scipy.spatial import Delaunay
from shapely.affinity import translate
from shapely.geometry import LineString, Point, Polygon
from shapely.ops import unary_union
from shapely.prepared import prep

import island_settlements as settlements
from island_relief import Hill, trace_contours

OUTPUT = Path(__file__).resolve().parent.parent / "examples/island.gpkg"
EPSG, EAST_M, NORTH_M = 32626, 500_000, 5_000_000  # open ocean
RADIUS_M = 19_000
STEMS = "Al Bram Cor Dun El Fen Gal Hol Ing Kel Lin Mar Nor Ock Pen Ros Sel Tor Ul Wen".split()
ENDINGS = "by ford ham wick stow mouth".split()

Place = tuple[float, float]
Feature = tuple[Any, dict[str, Any]]
dice = random.Random(7)


def roughen(places: list[Place], step_m: float, roughness: float) -> list[Place]:
    """Displaces midpoints until no edge is longer than `step_m`."""
    result = places[:1]
    for (ax, ay), (bx, by) in zip(places, places[1:]):
        if math.dist((ax, ay), (bx, by)) <= step_m:
            result.append((bx, by))
            continue
        side = dice.uniform(-roughness, roughness)
        middle = (round((ax + bx) / 2 + side * (ay - by)), round((ay + by) / 2 + side * (bx - ax)))
        result += roughen([(ax, ay), middle, (bx, by)], step_m, roughness)[1:]
    return result


def towards(start: Place, angle: float, distance_m: float) -> Place:
    return (round(start[0] + distance_m * math.cos(angle)),
            round(start[1] + distance_m * math.sin(angle)))


def blob(centre: Place, radius_m: float, corners: int = 6, roughness: float = 0.25) -> Any:
    while True:
        ring = [towards(centre, math.tau * i / corners, radius_m * dice.uniform(0.65, 1.2))
                for i in range(corners)]
        shape = Polygon(roughen(ring + ring[:1], 220, roughness))
        if shape.is_valid:
            return shape


def anywhere(reach_m: float = 1.2 * RADIUS_M) -> Place:
    return towards((0, 0), dice.uniform(0, math.tau), reach_m * math.sqrt(dice.random()))


def scatter(count: int, radii_m: Place, allowed: Any) -> list[Any]:
    """Blobs that lie apart, within `allowed`; most are small."""
    shapes: list[Any] = []
    for _ in range(200 * count):
        centre = anywhere()
        if len(shapes) < count and allowed.contains(Point(centre)):
            shape = blob(centre, radii_m[0] + (radii_m[1] - radii_m[0]) * dice.random() ** 3)
            if allowed.contains(shape) and all(shape.distance(other) > 60 for other in shapes):
                shapes.append(shape)
    return shapes


def settle(inland: Any) -> list[Feature]:
    names = dice.sample([stem + ending for stem in STEMS for ending in ENDINGS], 70)
    sites: list[Any] = []
    while len(sites) < len(names):
        site = Point(anywhere())
        if inland.contains(site) and all(site.distance(other) > 1700 for other in sites):
            sites.append(site)
    return [(site, {"name": name, "class": "town" if i < 7 else "village" if i < 30 else "hamlet",
                    "population": round(30_000 / (i + 1) ** 1.15)})
            for i, (site, name) in enumerate(zip(sites, names))]


def links_between(lengths: Any, count: int) -> set[tuple[int, int]]:
    """The links of the shortest routes that join the first `count` places."""
    distances, steps = dijkstra(csr_matrix(lengths), indices=range(count), return_predecessors=True)
    links = set()
    for start, at in zip(*minimum_spanning_tree(distances[:, :count]).nonzero()):
        while at != start:
            links.add((min(at, steps[start, at]), max(at, steps[start, at])))
            at = steps[start, at]
    return links


def build_roads(sites: list[Place], land: Any) -> list[Feature]:
    lengths = np.zeros((len(sites), len(sites)))
    lines = {}
    for a, b in sorted({(min(a, b), max(a, b)) for corners in Delaunay(sites).simplices
                        for a, b in zip(corners, np.roll(corners, 1))}):
        line = LineString(roughen([sites[a], sites[b]], 300, 0.09))
        length = math.dist(sites[a], sites[b])
        passes_a_place = any(math.dist(sites[a], other) ** 2 + math.dist(sites[b], other) ** 2
                             < 0.999 * length ** 2 for other in sites)
        if land.contains(line) and not passes_a_place:
            lines[a, b] = line
            lengths[a, b] = lengths[b, a] = length
    ranks = [(name, links_between(lengths, count))
             for name, count in (("national", 4), ("primary", 12), ("secondary", 45))]
    return [(line, {"class": next((name for name, links in ranks if link in links), "local")})
            for link, line in lines.items()]


def lay_railways(roads: list[Feature], land: Any) -> list[Feature]:
    """Beside the national roads, so that the two compete for room."""
    beside = [translate(line, 330, 260) for line, values in roads if values["class"] == "national"]
    return [(line, {"status": "disused" if i == 0 else "main"})
            for i, line in enumerate(line for line in beside if land.contains(line))]


def trace_rivers(land: Any) -> list[Feature]:
    rivers: list[Feature] = []

    def grow(mouth: Place, angle: float, length_m: float, name: str | None) -> None:
        source = towards(mouth, angle, length_m)
        course = roughen([mouth, source], 200, 0.22)
        upstream = LineString(course[2:])
        if not (LineString(course).is_simple and land.contains(LineString(course))) or any(
                upstream.distance(other) < 150 for other, _ in rivers):
            return
        rivers.append((LineString(course), {"name": name}))
        if length_m > 1800:
            grow(source, angle + dice.uniform(-0.4, 0.4), 0.7 * length_m, name)
            grow(source, angle + dice.choice((-1.1, 1.1)), 0.5 * length_m, None)

    coast = list(land.exterior.coords)
    for stem, mouth in zip(STEMS, coast[::len(coast) // len(STEMS)]):
        grow(mouth, math.atan2(-mouth[1], -mouth[0]), dice.uniform(2000, 5500), f"{stem} Water")
    return rivers


def build_up(places: list[Feature], land: Any) -> list[Feature]:
    areas: list[Feature] = []
    for site, values in places[:24]:
        radius_m = 7 * math.sqrt(values["population"])
        centre = (site.x, site.y)
        outskirts = [towards(centre, dice.uniform(0, math.tau), 1.7 * radius_m) for _ in range(3)]
        core = blob(centre, radius_m, 7, 0.15)
        for shape in [core] + [blob(at, radius_m / 2) for at in outskirts]:
            if land.contains(shape) and all(shape.distance(other) > 30 for other, _ in areas):
                areas.append((shape, {"name": values["name"]}))
    return areas


def settle_the_south(layers: dict[str, list[Feature]], land: Any) -> Hill:
    """Adds a harbour town where the roads end, a village on a hill above it, and the houses of the
    hamlets. Returns that hill."""
    sites: list[tuple[float, float]] = [(site.x, site.y) for site, _ in layers["places"]]
    end = min(sites, key=lambda site: site[1])
    centre, degrees = (end[0] + 950, end[1] - 900), 20
    streets, junctions = settlements.lay_streets(centre, degrees, land.buffer(-70))
    gate = junctions[-1, 4]
    climb = settlements.wind_uphill(junctions[1, 4], 80, 7)
    top = climb.coords[-1]
    layers["roads"] += [(street, {"class": "street"}) for street in streets]
    layers["roads"] += [(LineString([end, (end[0] + 330, end[1] - 190), gate]), {"class": "local"}),
                        (climb, {"class": "local"})]
    village = climb.interpolate(0.88, normalized=True).coords[0]
    aside = math.radians(degrees + 35)
    wanted = [settlements.landmark(kind, towards(junctions[at], aside, 92), degrees)
              for kind, at in (("church", (0, 0)), ("school", (-3, 0)), ("tower", (1, -2)))]
    wanted += [settlements.landmark("chapel", (top[0] - 30, top[1] - 10), 80)]
    wanted += settlements.houses_of_town(streets, centre)
    roads = [line for line, _ in layers["roads"]]
    wanted += settlements.houses_along([climb], village, 300)
    for site, _ in layers["places"][24:]:
        wanted += settlements.houses_along(roads, (site.x, site.y), 130)
    taken = unary_union([shape.buffer(4, 2)
                         for name in ("roads", "railways", "rivers", "lakes", "builtup")
                         for shape, _ in layers[name]])
    layers["buildings"] = settlements.raise_buildings(wanted, prep(land.difference(taken)))
    layers["places"] += [
        (Point(junctions[0, 0]), {"name": "Southaven", "class": "town", "population": 3000}),
        (Point(top), {"name": "Overby", "class": "hamlet", "population": 150})]
    return top[0] + 100, top[1] + 700, 420, 1500


def write(layers: dict[str, list[Feature]]) -> None:
    ogr.UseExceptions()
    OUTPUT.unlink(missing_ok=True)
    system = osr.SpatialReference()
    system.ImportFromEPSG(EPSG)
    package = ogr.GetDriverByName("GPKG").CreateDataSource(str(OUTPUT))
    for name, features in layers.items():
        shapes = [ogr.CreateGeometryFromWkb(translate(shape, EAST_M, NORTH_M).wkb)
                  for shape, _ in features]
        layer = package.CreateLayer(name, system, shapes[0].GetGeometryType(), ["SPATIAL_INDEX=NO"])
        for field, value in features[0][1].items():
            kind = ogr.OFTInteger if isinstance(value, int) else ogr.OFTString
            layer.CreateField(ogr.FieldDefn(field, kind))
        for shape, (_, values) in zip(shapes, features):
            row = ogr.Feature(layer.GetLayerDefn())
            row.SetGeometry(shape)
            for field, value in values.items():
                row.SetField(field, value)
            layer.CreateFeature(row)


def main() -> None:
    land = blob((0, 0), RADIUS_M, 13, 0.27)
    islets = scatter(14, (120, 1700), land.buffer(5000).difference(land.buffer(150)))
    places = settle(land.buffer(-900))
    roads = build_roads([(site.x, site.y) for site, _ in places], land)
    railways, rivers = lay_railways(roads, land), trace_rivers(land)
    builtup = build_up(places, land)
    taken = unary_union([shape.buffer(120) for shape, _ in roads + railways + rivers + builtup])
    lakes = scatter(30, (100, 1500), land.buffer(-400).difference(taken))
    layers: dict[str, list[Feature]] = {
        "land": [(shape, {}) for shape in [land] + islets], "lakes": [(s, {}) for s in lakes],
        "builtup": builtup, "rivers": rivers, "railways": railways, "roads": roads,
        "places": places}
    hills = [settle_the_south(layers, land)]
    hills += [(*anywhere(0.7 * RADIUS_M), dice.uniform(60, 160), 2500) for _ in range(6)]
    layers["contours"] = trace_contours(land, [line for line, _ in rivers], lakes, hills)
    layers["land"][0] = (Polygon(roughen(list(land.exterior.coords), 70, 0.13)), {})
    write(layers)


if __name__ == "__main__":
    main()
