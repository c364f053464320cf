"""The streets and buildings of the example island. Lengths are in metres."""
import math
import random
from typing import Any

from shapely.affinity import rotate, translate
from shapely.geometry import LineString, Point, Polygon, box
from shapely.ops import unary_union

Place = tuple[float, float]
Feature = tuple[Any, dict[str, Any]]
dice = random.Random(11)

BLOCK_M, BLOCK_DEPTH_M = 150, 105
LANDMARKS = {
    "church": unary_union([box(-24, -7, 24, 7), box(4, -17, 16, 17)]),
    "school": box(-36, -27, 36, 27).difference(box(-19, -11, 19, 11)),
    "tower": Point(0, 0).buffer(14, 4),
    "chapel": box(-9, -5, 9, 5),
}


def placed(shape: Any, at: Place, degrees: float) -> Any:
    return translate(rotate(shape, degrees, origin=(0, 0)), *at)


def lay_streets(centre: Place, degrees: float, ground: Any) -> tuple[list[Any], dict[Any, Place]]:
    """A grid that bends away from its centre. Returns its streets and its junctions."""
    junctions = {}
    for i in range(-5, 6):
        for k in range(-4, 5):
            spot = placed(Point(BLOCK_M * i * (1 + 0.03 * k), BLOCK_DEPTH_M * k + 5 * i * i),
                          centre, degrees)
            if math.hypot(i / 5.2, k / 4.4) < 1 and ground.contains(spot):
                junctions[i, k] = (round(spot.x), round(spot.y))
    streets = [LineString([start, junctions[i + di, k + dk]])
               for (i, k), start in junctions.items() for di, dk in ((1, 0), (0, 1))
               if (i + di, k + dk) in junctions and (di or abs(i) < 2 or (i + k) % 2 == 0)]
    return streets, junctions


def house(front_m: float, depth_m: float, has_wing: bool) -> Any:
    main = box(-front_m / 2, 0, front_m / 2, depth_m)
    if not has_wing:
        return main
    return main.union(box(-front_m / 2, depth_m, 0, depth_m + dice.uniform(2, 6))).simplify(0.01)


def line_with_houses(road: Any, step_m: float, is_terraced: bool, share: float) -> list[Any]:
    houses = []
    for side in (0, 180):
        setback_m = 6 if is_terraced else dice.uniform(9, 13)
        for n in range(int(road.length // step_m)):
            a, b = (road.interpolate(step_m * (n + end)) for end in (0, 1))
            if dice.random() > share:
                continue
            degrees = side + math.degrees(math.atan2(b.y - a.y, b.x - a.x))
            shape = house(step_m if is_terraced else dice.uniform(11, 15), dice.uniform(9, 12),
                          dice.random() < 0.3)
            houses.append(placed(translate(shape, 0, setback_m),
                                 ((a.x + b.x) / 2, (a.y + b.y) / 2),
                                 degrees + (0 if is_terraced else dice.uniform(-3, 3))))
    return houses


def raise_buildings(candidates: list[Feature], ground: Any) -> list[Feature]:
    """Those that lie on the ground and overlap none before them, to the decimetre."""
    kept: list[Feature] = []
    for shape, values in candidates:
        rings = [[(round(x, 1), round(y, 1)) for x, y in ring.coords]
                 for ring in (shape.exterior, *shape.interiors)]
        shape = Polygon(rings[0], rings[1:])
        if ground.contains(shape) and not any(
                shape.intersects(other) and shape.intersection(other).area > 3
                for other, _ in kept):
            kept.append((shape, values))
    return kept


def landmark(kind: str, at: Place, degrees: float) -> Feature:
    return placed(LANDMARKS[kind], at, degrees), {"kind": kind}


def houses_of_town(streets: list[Any], centre: Place) -> list[Feature]:
    """Terraces in the centre, then rows of detached houses that thin out."""
    found = []
    for street in streets:
        away_m = street.distance(Point(centre))
        is_central = away_m < 130
        found += line_with_houses(street, 12 if is_central else 24 + away_m / 30, is_central,
                                  1 if away_m < 450 else 0.7)
    return [(shape, {"kind": "house"}) for shape in found]


def houses_along(roads: list[Any], site: Place, radius_m: float) -> list[Feature]:
    near = Point(site).buffer(radius_m)
    stretches = [road.intersection(near) for road in roads if road.intersects(near)]
    return [(shape, {"kind": "house"}) for stretch in stretches
            for part in getattr(stretch, "geoms", [stretch])
            for shape in line_with_houses(part, 36, False, 0.55)]


def wind_uphill(foot: Place, degrees: float, legs: int) -> Any:
    """A road that climbs in hairpins. It starts at `foot`, and `degrees` is the way uphill."""
    points = [(0.0, 0.0), (90.0, -30.0)]
    for leg in range(legs):
        up_m, side = 170 + 105 * leg, 1 if leg % 2 else -1
        reach_m = side * (260 - 18 * leg + dice.uniform(-30, 30))
        points.append((up_m - 32, 0.55 * reach_m))
        points += [(up_m - 13 * math.cos(turn), reach_m + side * 13 * math.sin(turn))
                   for turn in (math.pi * step / 4 for step in range(5))]
        points.append((up_m + 32, 0.55 * reach_m))
    points += [(170 + 105 * legs, 0), (420 + 105 * legs, 60)]
    road = placed(LineString(points), foot, degrees)
    return LineString([(round(x), round(y)) for x, y in road.coords])
