"""Prints a Markdown table of what each method makes of a file. Run it as bench/compare-methods.

Pockets are counted by the command. The other figures are taken from the geometry, by sampling.
"""
import argparse
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import ogr
from scipy.spatial import cKDTree

from timing import PERKAL, cost_of

LIMIT_MM, STEP_MM, LEAST_RING_MM2 = 0.25, 0.02, 0.25
INDEX_STEP_MM = 0.002  # a distance is too long by half of this at most
COLUMNS = ("Method", "Pockets", "Lost, %", "Mean shift, mm", "Greatest shift, mm",
           "Critical points kept, %", "Vertices", "CPU, s")


def alone(operator: str, tolerance_mm: float) -> str:
    return ("operators: {A: [], B: [], C: [], D: [], group: [], "
            f"feature: [eliminate, {{{operator}: {{tolerance: {tolerance_mm}mm}}}}]}}\n")


METHODS = {
    "Default rules": "default",
    "`mitropoulos`": "mitropoulos",
    "`blana`": "blana",
    "Douglas–Peucker, 0.1 mm": alone("douglas_peucker", 0.1),
    "Bendsimplify, 0.5 mm": alone("bendsimplify", 0.5),
}


def paths_of(geometry: ogr.Geometry) -> Iterator[Any]:
    """The coordinates of each point, line and ring."""
    if geometry.GetPointCount():
        yield np.array(geometry.GetPoints())[:, :2]
    for i in range(geometry.GetGeometryCount()):
        yield from paths_of(geometry.GetGeometryRef(i))


def read_paths(path: Path, layer_name: str = "", where: str = "") -> Iterator[Any]:
    dataset = ogr.Open(str(path))
    for layer in dataset:
        if layer.GetName().startswith("perkal_") or layer_name not in ("", layer.GetName()):
            continue
        layer.SetAttributeFilter(where)
        for feature in layer:
            if feature.GetGeometryRef():
                yield from paths_of(feature.GetGeometryRef())


def is_speck(line: Any, least_area: float) -> bool:
    x, y = (line - line[0]).T
    return bool(x[-1] == y[-1] == 0 and abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 < least_area)


def lines_of(path: Path, least_ring_area: float = 0) -> list[Any]:
    return [line for line in read_paths(path)
            if len(line) > 1 and not is_speck(line, least_ring_area)]


def samples_of(lines: list[Any], step: float) -> Any:
    """Points at even steps, so that each stands for the same length of line."""
    samples = []
    for line in lines:
        along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(line, axis=0).T))])
        places = np.arange(step / 2, along[-1], step)
        samples.append(np.column_stack([np.interp(places, along, axis) for axis in line.T]))
    return np.concatenate(samples)


def index_of(lines: list[Any], mm: float) -> Any:
    return cKDTree(samples_of(lines, INDEX_STEP_MM * mm), balanced_tree=False)


def distances(points: Any, index: Any) -> Any:
    return index.query(points)[0]


def run(command: Path, *arguments: str | Path) -> tuple[Any, float]:
    """The command's JSON, and the processor seconds that it took."""
    cost = cost_of([command, *arguments, "--overwrite", "--json"])
    return json.loads(cost.printed), cost.cpu_seconds


def compare(command: Path, source: Path, scale: int, work: Path) -> None:
    mm = scale / 1000
    common = (source.resolve(), "--scale", f"1:{scale}", "-o", work / "out.gpkg")
    run(command, "segment", *common)
    owed = lines_of(source, LEAST_RING_MM2 * mm * mm)
    if not owed:
        raise SystemExit(f"{source} has no line that would show at 1:{scale:,}")
    critical = np.array(list(read_paths(work / "out.gpkg", "critical_points", "group_name <> 'A'")))
    critical = critical.reshape(-1, 2)
    critical = critical[distances(critical, index_of(owed, mm)) < STEP_MM * mm]
    owed_samples, source_index = samples_of(owed, STEP_MM * mm), index_of(lines_of(source), mm)
    print(f"\n{source.name} at 1:{scale:,}, with {len(critical):,} critical points:\n")
    print(f"| {' | '.join(COLUMNS)} |\n| --- |{' ---: |' * (len(COLUMNS) - 1)}")
    for name, rules in METHODS.items():
        if rules.startswith("operators:"):
            (work / "rules.yaml").write_text(rules)
            rules = str(work / "rules.yaml")
        summary, seconds = run(command, "generalize", *common, "--rules", rules)
        pockets = next(c for c in summary["constraints"] if c["name"] == "pockets")
        result = lines_of(work / "out.gpkg")
        index = index_of(result, mm)
        shifts = distances(samples_of(result, STEP_MM * mm), source_index) / mm
        lost = 100 * np.mean(distances(owed_samples, index) > LIMIT_MM * mm)
        kept = distances(critical, index) <= LIMIT_MM * mm
        share = f"{100 * kept.mean():.1f}" if len(kept) else "–"
        vertices = sum(layer["vertices_after"] for layer in summary["layers"])
        print(f"| {name} | {pockets['violations_after']:,} | {lost:.2f} | {shifts.mean():.3f} | "
              f"{shifts.max():.2f} | {share} | {vertices:,} | {seconds:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/compare-methods", description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="in projected metres")
    parser.add_argument("--scale", type=int, default=1000000, help="its denominator (1000000)")
    parser.add_argument("--command", type=Path, default=PERKAL)
    options = parser.parse_args()
    if not options.command.exists():
        parser.error(f"there is no {options.command}; run scripts/build")
    ogr.UseExceptions()
    for source in options.files:
        with tempfile.TemporaryDirectory() as work:
            compare(options.command.resolve(), source, options.scale, Path(work))


if __name__ == "__main__":
    main()
