"""Perkal beside mapshaper, ogr2ogr and GEOS."""
import json
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from brief import Brief, Target
from timing import ROOT, Words, cost_of, least_costs, print_table

MAPSHAPER_VERSION = os.environ.get("MAPSHAPER_VERSION", "0.8.14")
SIMPLIFYING_MM = 0.15
REFEREE_FIGURES = {"pockets": "Pockets", "lost_pct": "Lost, %", "max_shift_mm": "Shift, mm",
                   "topology_faults": "Topology faults"}


def install_mapshaper() -> Path:
    if "MAPSHAPER" in os.environ:
        return Path(os.environ["MAPSHAPER"])
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = cache / f"perkal/mapshaper-{MAPSHAPER_VERSION}"
    program = folder / "node_modules/.bin/mapshaper"
    if not program.exists():
        cost_of(["npm", "install", "--ignore-scripts", "--prefix", folder,
                 f"mapshaper@{MAPSHAPER_VERSION}"])
    return program


def judge(brief: Brief, result: Path) -> list[str]:
    """The referee's figures. It is given a GeoPackage whatever the tool wrote."""
    assert brief.referee
    if result.is_dir():
        cost_of(["ogr2ogr", "-nlt", "GEOMETRY", result.with_suffix(".gpkg"), result])
    figures = json.loads(cost_of([brief.referee, brief.map, result.with_suffix(".gpkg"),
                                  "--scale", str(brief.scale)]).printed)
    return [f"{figures[name]:,g}" for name in REFEREE_FIGURES]


def print_stages(summary: str) -> None:
    print_table(["Stage", "Time, s", "CPU, s", "Peak so far, MiB"],
                ([row["stage"], f"{row['seconds']:.2f}", f"{row['cpu_seconds']:.2f}",
                  f"{row['peak_mib']:.0f}"] for row in json.loads(summary)["timings"]
                 if row["seconds"] >= 0.005))


def beside_mapshaper(brief: Brief) -> list[Target]:
    mapshaper = install_mapshaper()
    shapes, ours, smoothed, simplified, copy = (
        brief.work / name for name in ("shapes", "ours.gpkg", "smoothed", "simplified", "copy"))
    to_shapefiles: Words = ["ogr2ogr", "-f", "ESRI Shapefile", "-lco", "ENCODING=UTF-8"]
    cost_of([*to_shapefiles, shapes, brief.map])
    inputs = sorted(shapes.glob("*.shp"))
    mm = brief.scale / 1000
    tools = {"Perkal": brief.perkal("generalize", *inputs, "-o", ours)}
    for step, folder in ((f"-smooth {brief.smoothing_mm * mm:g} no-corners", smoothed),
                         (f"-simplify interval={SIMPLIFYING_MM * mm:g} keep-shapes", simplified)):
        folder.mkdir()
        tools[f"mapshaper `{step} -clean`"] = [mapshaper, "-quiet", "-i", *inputs, "combine-files",
                                               *step.split(), "-clean", "-o", f"{folder}/", "force"]
    tools["`ogr2ogr`, a plain copy"] = [*to_shapefiles, "-overwrite", copy, shapes]
    costs = least_costs(list(tools.values()), brief.runs)
    own, smoothing, simplifying, _ = costs

    headings = ["Tool", "Time, s", "CPU, s", "Peak, MiB", "Perkal's time ÷ its", "Memory ÷ its"]
    rows = [[name, f"{cost.seconds:.2f}", f"{cost.cpu_seconds:.2f}", f"{cost.peak_mib:.0f}",
             f"{own.seconds / cost.seconds:.2f}", f"{own.peak_mib / cost.peak_mib:.2f}"]
            for name, cost in zip(tools, costs)]
    if brief.referee:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            judged = list(pool.map(lambda map: judge(brief, map), (ours, smoothed, simplified)))
        headings += REFEREE_FIGURES.values()
        rows = [row + cells for row, cells in zip(rows, [*judged, [""] * len(REFEREE_FIGURES)])]
    version = cost_of([mapshaper, "--version"]).printed.strip()
    print(f"### Beside mapshaper {version}\n\nAll read {brief.map.name} as Shapefiles. Perkal "
          "writes its full history and its quality too.\n")
    print_table(headings, rows)
    print_stages(own.printed)
    return [Target("Time ÷ mapshaper's smoothing", own.seconds / smoothing.seconds, 0.5),
            Target("Time ÷ mapshaper's simplification", own.seconds / simplifying.seconds, 0.5),
            Target("Peak memory, MiB", own.peak_mib, 300)]


def beside_buffers(brief: Brief) -> list[Target]:
    land = brief.work / "land.gpkg"
    layer, _ = brief.first_layer(brief.coast)
    cost_of(["ogr2ogr", land, brief.coast, layer])
    segment = brief.perkal("segment", land, "-o", brief.work / "segments.gpkg")
    buffers: Words = [ROOT / "bench/buffer_pockets.py", land, str(brief.scale)]
    runs = [[json.loads(cost_of(words).printed) for words in (segment, buffers)]
            for _ in range(brief.runs)]
    finding, graph = (min(row["seconds"] for ours, _ in runs for row in ours["timings"]
                          if row["stage"] == stage)
                      for stage in ("finding pockets", "building the graph"))
    geos = min(theirs["seconds"] for _, theirs in runs)
    ours, theirs = runs[0]
    found = f"{sum(ours['pockets'].values()):,}"
    print(f"### Finding pockets\n\nThe layer `{layer}` of {brief.coast.name}, without reading or "
          "writing. GEOS closes and opens the land.\nPerkal's time is that of the stages of "
          "`perkal segment`.\n")
    print_table(["Method", "Pockets", "Time, s", "Times as fast"],
                ([name, count, f"{seconds:.3f}", f"{geos / seconds:.1f}"]
                 for name, count, seconds in (
                     (f"GEOS {theirs['geos']} buffers", f"{theirs['pockets']:,}", geos),
                     ("Perkal's disc", found, finding),
                     ("With building its graph", found, finding + graph))))
    return [Target("Finding pockets, times as fast as GEOS", geos / finding, 20, is_floor=True)]
