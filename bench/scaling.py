"""Perkal beside itself: on more threads, with less history, and on larger inputs."""
import sqlite3
from contextlib import closing
from hashlib import sha256
from pathlib import Path

from brief import Brief, Target
from timing import ROOT, Words, cost_of, least_costs, print_table

# Each shape of enlarge.py, and its smaller size as a share of the map's vertices. The two extremes
# are smaller to keep the benchmark short, unless their size is given.
SHAPES = {"many": ("Many features", 1.0), "ring": ("One ring", 0.1), "crowd": ("One crowd", 0.05)}
LEAST_VERTICES = 10000
MOST_TIME_GROWTH, MOST_MEMORY_GROWTH = 1.2, 1.1  # beyond that of the input


def digest_of(path: Path) -> bytes:
    """Of the map's layers and of every state."""
    digest = sha256()
    with closing(sqlite3.connect(path)) as database:
        layers = [name for name, in database.execute("SELECT name FROM perkal_layers")]
        for table in (*layers, "perkal_states"):
            quoted = table.replace('"', '""')
            for row in database.execute(f'SELECT * FROM "{quoted}" ORDER BY rowid'):
                digest.update(repr(row).encode())
    return digest.digest()


def generalize_with(brief: Brief, flag: str, values: list[str]) -> tuple[list[float], list[Path]]:
    """Prints a row for each value of a flag, and returns the times and the maps."""
    maps = [brief.work / f"{flag}-{value}.gpkg" for value in values]
    costs = least_costs([brief.perkal("generalize", brief.map, "-o", path, f"--{flag}={value}")
                         for value, path in zip(values, maps)], brief.runs)
    print_table([f"`--{flag}`", "Time, s", "CPU, s", "Times as fast", "Peak, MiB", "File, MiB"],
                ([value, f"{cost.seconds:.2f}", f"{cost.cpu_seconds:.2f}",
                  f"{costs[0].seconds / cost.seconds:.2f}", f"{cost.peak_mib:.0f}",
                  f"{path.stat().st_size / 2**20:.1f}"]
                 for value, cost, path in zip(values, costs, maps)))
    return [cost.seconds for cost in costs], maps


def on_threads(brief: Brief) -> list[Target]:
    print("### Threads\n")
    seconds, maps = generalize_with(brief, "threads", ["1", "2", "4"])
    return [Target("Two threads, times as fast as one", seconds[0] / seconds[1], 1.6, True),
            Target("Distinct results on 1, 2 and 4 threads", len(set(map(digest_of, maps))), 1)]


def with_less_history(brief: Brief) -> list[Target]:
    print("### Less history\n")
    generalize_with(brief, "history", ["full", "accepted", "none"])
    return []


def enlarged(brief: Brief, shape: str, vertices: int) -> tuple[Path, int]:
    path = brief.work / f"{shape}-{vertices}.gpkg"
    return path, int(cost_of([ROOT / "bench/enlarge.py", shape, brief.map, path,
                              f"--vertices={vertices}", f"--scale={brief.scale}"]).printed)


def grow(brief: Brief, shape: str, vertices: int, rows: list[list[str]]) -> list[Target]:
    small, few = enlarged(brief, shape, vertices)
    large, many = enlarged(brief, shape, few * brief.growth)
    maps = {source: source.with_stem(f"map-{source.stem}") for source in (small, large)}
    actions: dict[str, list[Words]] = {
        "generalize": [brief.perkal("generalize", source, "-o", maps[source]) for source in maps],
        "audit": [brief.perkal("audit", source, maps[source]) for source in maps]}
    name = SHAPES[shape][0]
    targets = []
    for action, commands in actions.items():
        before, after = least_costs(commands, brief.runs, statuses=(0, 1))
        slower, larger = after.seconds / before.seconds, after.peak_mib / before.peak_mib
        rows.append([name, f"`{action}`", f"{few:,} → {many:,}",
                     f"{before.seconds:.2f} → {after.seconds:.2f}", f"{slower:.1f}",
                     f"{before.peak_mib:,.0f} → {after.peak_mib:,.0f}", f"{larger:.1f}"])
        targets += [Target(f"{name} × {brief.growth}, `{action}`: {what}", ratio,
                           slack * brief.growth)
                    for what, ratio, slack in (("time", slower, MOST_TIME_GROWTH),
                                               ("memory", larger, MOST_MEMORY_GROWTH))]
    for path in (*maps, *maps.values()):
        path.unlink()
    return targets


def on_larger_inputs(brief: Brief) -> list[Target]:
    _, vertices = brief.first_layer(brief.map)
    rows: list[list[str]] = []
    targets = [target for shape, (_, share) in SHAPES.items() for target in
               grow(brief, shape, brief.vertices or max(round(share * vertices), LEAST_VERTICES),
                    rows)]
    print(f"### Growth\n\nThe inputs are built from {brief.map.name} by `bench/enlarge.py`.\n")
    print_table(["Shape", "Command", "Vertices", "Time, s", "Times", "Peak, MiB", "Times"], rows, 2)
    return targets
