#!/usr/bin/python3
"""Small inputs that could explode, each at growing sizes: CPU time and memory, in Markdown.

All are in metres, and run at 1:50,000 on one thread. The audit and `measure` compare an input with
its map, or with itself if it was refused.
"""
import argparse
import math
import random
import tempfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from timing import PERKAL, Words, cost_of, print_table

Point = tuple[float, float]
Maker = Callable[[int], Iterator[str]]

REFUSED = 2
WIDE_RULES = """constraints:
  legibility: {line_width: 0.4mm, symbol_size: 1mm}
  accuracy: {max_displacement: 0.75mm}
  density: {min_mesh: 4mm2, min_dangle: 2mm}
"""


def coordinates(points: Iterable[Point]) -> str:
    return ",".join(f"{500000 + x:.3f} {5000000 + y:.3f}" for x, y in points)


def line(points: Iterable[Point]) -> str:
    return f"LINESTRING({coordinates(points)})"


def polygon(points: list[Point]) -> str:
    return f"POLYGON(({coordinates(points + points[:1])}))"


def noisy(points: Iterable[Point], deviation_m: float) -> list[Point]:
    return [(random.gauss(x, deviation_m), random.gauss(y, deviation_m)) for x, y in points]


def circle(count: int, radius_m: float, x: float = 0, y: float = 0) -> list[Point]:
    turns = (2 * math.pi * i / count for i in range(count))
    return [(x + radius_m * math.cos(turn), y + radius_m * math.sin(turn)) for turn in turns]


def road(first: int, last: int) -> list[Point]:
    return [(20.0 * i, 100 * math.sin(i / 10)) for i in range(first, last)]


def knot(size: int) -> Iterator[str]:
    yield line([(-1000, 0), *noisy([(0, 0)] * size, 5), (1000, 0)])


def standstill(size: int) -> Iterator[str]:
    yield line(noisy(road(-500, 0), 2) + noisy([(0, 0)] * size, 5) + noisy(road(1, 500), 2))


def noisy_ring(size: int) -> Iterator[str]:
    yield polygon(noisy(circle(size, 300), 5))


def points_in_one_place(size: int) -> Iterator[str]:
    for _ in range(size):
        yield f"POINT({coordinates([(0, 0)])})"


def points_close_by(size: int) -> Iterator[str]:
    for point in noisy([(0, 0)] * size, 1):
        yield f"POINT({coordinates([point])})"


def equal_polygons(size: int) -> Iterator[str]:
    for _ in range(size):
        yield polygon(circle(32, 300))


def piled_polygons(size: int) -> Iterator[str]:
    for x, y in noisy([(0, 0)] * size, 100):
        yield polygon(circle(32, 300, x, y))


def equal_tracks(size: int) -> Iterator[str]:
    for _ in range(size):
        yield line(road(0, 100))


def piled_tracks(size: int) -> Iterator[str]:
    for _ in range(size):
        yield line(noisy(road(0, 100), 3))


def star(size: int) -> Iterator[str]:
    for end in circle(size, 1000):
        yield line([(0, 0), end])


def long_edge(size: int) -> Iterator[str]:
    yield line([(0, 0), (20, -1000 * size)])


def long_diagonal(size: int) -> Iterator[str]:
    yield line([(-350 * size, 350 * size), (350 * size, -350 * size)])


def long_sliver(size: int) -> Iterator[str]:
    yield polygon([(0, 0), (300 * size, -950 * size), (300 * size + 10, -950 * size), (10, 0)])


# A size counts vertices for the first three, kilometres for the last three, and features otherwise.
KINDS: dict[Maker, tuple[int, ...]] = {
    knot: (200, 20000), standstill: (200, 20000), noisy_ring: (2000, 8000),
    points_in_one_place: (5000, 50000), points_close_by: (5000, 50000),
    equal_polygons: (1000, 4000), piled_polygons: (30, 60, 1000),
    equal_tracks: (1000, 4000), piled_tracks: (5, 25, 1000), star: (250, 1000, 4000),
    long_edge: (400, 1600), long_diagonal: (400, 1600), long_sliver: (100, 400, 1600)}


def write_input(path: Path, maker: Maker, size: int) -> None:
    random.seed(size)
    with path.open("w") as file:
        file.write("WKT,n\n")
        file.writelines(f'"{shape}",{n}\n' for n, shape in enumerate(maker(size)))


def cell(words: Words) -> str:
    cost = cost_of(words, statuses=(0, 1, REFUSED))
    refusal = "" if cost.status != REFUSED else "refused: "
    return f"{refusal}{cost.cpu_seconds:.1f} s, {cost.peak_mib:.0f} MiB"


def row(command: str, folder: Path, maker: Maker, size: int) -> list[str]:
    source = folder / f"{maker.__name__}_{size}.csv"
    result = source.with_suffix(".gpkg")
    write_input(source, maker, size)
    flags = ["--source-crs", "EPSG:32632", "--scale", "1:50000", "-q"]
    writing = [*flags, "--overwrite", "-o"]
    cells = [cell([command, "generalize", source, "--threads", "1", *writing, result])]
    rules = folder / "wide.yaml"
    rules.write_text(WIDE_RULES)
    cells.append(cell([command, "generalize", source, "--threads", "1", "--rules", rules,
                       *writing, folder / "wide.gpkg"]))
    other = result if result.exists() else source
    cells.append(cell([command, "audit", source, other, *flags, "--threads", "1"]))
    cells.append(cell([command, "segment", source, *writing, folder / "segments.gpkg"]))
    cells.append(cell([command, "measure", source, other, *flags, "--summary"]))
    return [maker.__name__.replace("_", " "), f"{size:,}", *cells]


def main() -> None:
    names = [maker.__name__ for maker in KINDS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kinds", nargs="+", choices=names, default=names)
    parser.add_argument("--sizes", nargs="+", type=int, help="in place of each kind's own")
    parser.add_argument("--command", default=PERKAL)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        print_table(("Input", "Size", "`generalize`", "With wide symbols", "`audit`", "`segment`",
                     "`measure`"),
                    (row(options.command, Path(folder), maker, size)
                     for maker, sizes in KINDS.items() if maker.__name__ in options.kinds
                     for size in options.sizes or sizes))


if __name__ == "__main__":
    main()
