"""The contours of the example island, traced from an invented terrain. Lengths are in metres."""
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.path import Path as Outline
from scipy.ndimage import gaussian_filter
from scipy.spatial import cKDTree
from shapely.geometry import LineString

CELL_M, INTERVAL_M = 60, 20
Hill = tuple[float, float, float, float]  # x, y, height and radius


def distances(lines: list[Any], places: Any) -> Any:
    samples = [line.interpolate(at).coords[0] for line in lines
               for at in np.arange(0, line.length, CELL_M / 2)]
    return cKDTree(samples).query(places)[0]


def heights(places: Any, land: Any, rivers: list[Any], lakes: list[Any], hills: list[Hill]) -> Any:
    """Rivers rise gently from the coast, and the ground between them more steeply."""
    x, y = places.T
    on_land = Outline(land.exterior.coords).contains_points(places)
    inland = distances([land.exterior], places) * on_land
    swell = 1 + 0.3 * np.sin(x / 1300 + np.sin(y / 900)) * np.cos(y / 1700 + np.sin(x / 1100))
    upland = 60 + sum(top * np.exp(-((x - hx) ** 2 + (y - hy) ** 2) / radius ** 2)
                      for hx, hy, top, radius in hills)
    above_valley = (1 - np.exp(-(distances(rivers, places) / 900) ** 1.3)) * np.tanh(inland / 1200)
    ground = 0.009 * inland + above_valley * upland * swell
    for lake in lakes:
        away = distances([lake.exterior], places)
        away *= ~Outline(lake.exterior.coords).contains_points(places)
        level = (ground[away < CELL_M].min() // INTERVAL_M + 0.5) * INTERVAL_M
        nearness = np.exp(-(np.maximum(away - CELL_M, 0) / 350) ** 2)
        ground += (level - ground) * nearness * (inland > 0)
    return ground


def trace_contours(land: Any, rivers: list[Any], lakes: list[Any],
                   hills: list[Hill]) -> list[tuple[Any, dict[str, Any]]]:
    west, south, east, north = land.buffer(2 * CELL_M).bounds
    x, y = np.meshgrid(np.arange(west, east, CELL_M), np.arange(south, north, CELL_M))
    z = heights(np.column_stack([x.ravel(), y.ravel()]), land, rivers, lakes, hills)
    z = z.reshape(x.shape)
    spurs = gaussian_filter(np.random.RandomState(5).normal(size=z.shape), 2.6)
    z += spurs / spurs.std() * 13 * np.clip(z / 250 - 0.15, 0, 1)
    tracer = contour_generator(x, y, gaussian_filter(z, 0.8))
    return [(LineString(line.round()).simplify(1.5), {"elevation": level})
            for level in range(INTERVAL_M, int(z.max()), INTERVAL_M)
            for line in map(np.asarray, tracer.lines(level)) if len(line) > 12]
