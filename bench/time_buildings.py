#!/usr/bin/python3
"""Times a town of 10,000 buildings and one of 100,000. Exits with 1 if time grows too fast."""
import argparse
import json
import math
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from timing import PERKAL, least_costs, print_table

COUNTS, MOST_GROWTH = (10_000, 100_000), 12
BLOCK_M, HOUSES_PER_BLOCK = 160, 20
RULES = """
scale: 1:50000
constraints: {accuracy: {max_displacement: 0.75mm}}
layers:
  roads: {priority: 5, character: built, constraints: {legibility: {line_width: 0.35mm}}}
  buildings:
    character: building
    blocks: {built_up: builtup}
    constraints:
      size: {min_area: 0.16mm2}
      legibility: {line_width: 0mm, clear_of: {buildings: 0.15mm, roads: 0mm}}
"""

Points = list[tuple[float, float]]


def houses(count: int, columns: int) -> Iterator[Points]:
    """Five along each side of a block, of any size; every third has a wing."""
    chance = random.Random(1)
    for index in range(count):
        block, plot = divmod(index, HOUSES_PER_BLOCK)
        middle = BLOCK_M * complex(block % columns + 0.5, block // columns + 0.5)
        side = 1j ** (plot // 5)
        place = middle + side * complex(24 * (plot % 5) - 60, chance.uniform(-72, -64))
        turn = side * complex(1, chance.uniform(-0.05, 0.05))
        x, y = chance.uniform(7, 20), chance.uniform(6, 14)
        wing = [(x, y / 2), (x / 2, y / 2), (x / 2, y)] if index % 3 == 0 else [(x, y)]
        corners = [place + turn * complex(*p) for p in [(0, 0), (x, 0), *wing, (0, y), (0, 0)]]
        yield [(p.real, p.imag) for p in corners]


def streets(columns: int) -> Iterator[Points]:
    for i in range(columns + 1):
        for k in range(columns):
            yield [(BLOCK_M * i, BLOCK_M * k), (BLOCK_M * i, BLOCK_M * (k + 1))]
            yield [(BLOCK_M * k, BLOCK_M * i), (BLOCK_M * (k + 1), BLOCK_M * i)]


def write_town(folder: Path, count: int) -> list[Path]:
    """Feature by feature, since this script's memory would count as the command's."""
    columns = math.ceil(math.sqrt(count / HOUSES_PER_BLOCK))
    folder.mkdir()
    for name, shapes in (("buildings", houses(count, columns)), ("roads", streets(columns))):
        with open(folder / f"{name}.geojson", "w") as file:
            file.write('{"type": "FeatureCollection", "crs": {"type": "name", "properties": '
                       '{"name": "EPSG:32633"}}, "features": [')
            for i, points in enumerate(shapes):
                geometry = ({"type": "LineString", "coordinates": points} if name == "roads"
                            else {"type": "Polygon", "coordinates": [points]})
                file.write("," * (i > 0) + json.dumps({"type": "Feature", "geometry": geometry}))
            file.write("]}")
    return sorted(folder.iterdir())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--command", default=PERKAL)
    parser.add_argument("--runs", type=int, default=2)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "rules.yaml").write_text(RULES)
        costs = least_costs(
            [[options.command, "generalize", *write_town(folder / str(count), count), "--rules",
              folder / "rules.yaml", "-o", folder / "map.gpkg", "--overwrite", "--quiet"]
             for count in COUNTS], options.runs)
    print_table(["Buildings", "Time, s", "CPU, s", "Peak, MiB"],
                [[f"{count:,}", f"{cost.seconds:.1f}", f"{cost.cpu_seconds:.1f}",
                  f"{cost.peak_mib:.0f}"] for count, cost in zip(COUNTS, costs)])
    growth = costs[1].seconds / costs[0].seconds
    print(f"Growth of time: {growth:.1f}, target {MOST_GROWTH}")
    sys.exit(growth > MOST_GROWTH)


if __name__ == "__main__":
    main()
