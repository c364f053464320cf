"""Times Perkal beside its peers and beside itself, and prints Markdown.

Parts: `peers` (mapshaper and ogr2ogr), `threads`, `pockets` (GEOS buffers), `growth`, and
`history`, which runs only if named. Without --map, the bundled example is used at 1:2,000,000.
MAPSHAPER names a mapshaper that is already installed, MAPSHAPER_VERSION another release.
"""
import argparse
import os
import platform
import re
import sys
import tempfile
import time
from pathlib import Path

from brief import Brief, Target
from peers import beside_buffers, beside_mapshaper
from scaling import on_larger_inputs, on_threads, with_less_history
from timing import PERKAL, ROOT, cost_of, print_table

PARTS = {"peers": beside_mapshaper, "threads": on_threads, "pockets": beside_buffers,
         "growth": on_larger_inputs, "history": with_less_history}
USUAL_PARTS = ["peers", "threads", "pockets", "growth"]
EXAMPLE, EXAMPLE_SCALE, USUAL_SCALE = ROOT / "examples/dalmatia.gpkg", 2000000, 1000000


def file(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"there is no {text}")
    return Path(text).absolute()


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--map", type=file, help="polygons in metres")
    parser.add_argument("--coast", type=file, help="disjoint polygons in its first layer, for "
                        "`pockets` (default: the example)")
    parser.add_argument("--scale", type=count, help=f"the denominator (default: {USUAL_SCALE})")
    parser.add_argument("--referee", type=file, help="a judge that is run as REFEREE SOURCE RESULT "
                        "--scale N, and prints a JSON object of figures")
    parser.add_argument("--smoothing", type=float, default=0.35, help="mapshaper's, in map mm")
    parser.add_argument("--runs", type=count, default=3, help="of each command")
    parser.add_argument("--vertices", type=count, help="the size that each shape grows from")
    parser.add_argument("--growth", type=count, default=10, help="how many times larger")
    parser.add_argument("--command", type=file, default=PERKAL, help="another build of Perkal")
    parser.add_argument("--strict", action="store_true", help="exit with 1 if a target is missed")
    options = parser.parse_intermixed_args()
    for part in set(options.parts) - set(PARTS):
        parser.error(f"there is no part '{part}'; choose from {', '.join(PARTS)}")
    return options


def describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory_gib = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else platform.machine()} "
            f"with {memory_gib:.0f} GiB, under a load of {os.getloadavg()[0]:.1f}")


def print_targets(targets: list[Target]) -> None:
    print("### Targets\n")
    print_table(["Figure", "Measured", "Target", "Met"],
                ([target.name, f"{target.measured:.3g}" if target.measured < 100
                  else f"{target.measured:.0f}",
                  f"{'≥' if target.is_floor else '≤'} {target.limit:g}",
                  "yes" if target.is_met() else "**no**"] for target in targets))


def main() -> None:
    options = read_options()
    scale = options.scale or (USUAL_SCALE if options.map or options.coast else EXAMPLE_SCALE)
    print(f"{cost_of([options.command, '--version']).printed.strip()} at 1:{scale:,}, on "
          f"{describe_machine()}.\nEach time is the least of {options.runs} runs. Commands take "
          "turns.\n", flush=True)
    targets = []
    for part in dict.fromkeys(options.parts or USUAL_PARTS):
        started = time.perf_counter()
        with tempfile.TemporaryDirectory() as folder:
            targets += PARTS[part](Brief(options.command, options.map or EXAMPLE,
                                         options.coast or EXAMPLE, scale, options.referee,
                                         options.smoothing, options.runs, options.vertices,
                                         options.growth, Path(folder)))
        print(f"({part}: {time.perf_counter() - started:.0f} s)", file=sys.stderr)
    if targets:
        print_targets(targets)
    sys.exit(options.strict and not all(target.is_met() for target in targets))


if __name__ == "__main__":
    main()
