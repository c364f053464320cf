#!/usr/bin/python3
"""Times a study of 24 trials on two threads beside 24 separate runs on one, and takes the peak
memory of a short study and a long one. Exits with 1 if either is over its target."""
import argparse
import itertools
import sys
import tempfile

from timing import PERKAL, ROOT, Cost, cost_of

MOST_TIME_SHARE, MOST_MEMORY_GROWTH = 0.6, 1.1
GRID = {"constraints.accuracy.max_shift": ["0.2mm", "0.25mm", "0.3mm", "0.35mm"],
        "constraints.legibility.min_gap": ["0.15mm", "0.2mm", "0.25mm"],
        "constraints.accuracy.importance": ["4", "8"]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", nargs="?", default=str(ROOT / "examples/dalmatia.gpkg"))
    parser.add_argument("scale", nargs="?", default="1:2000000")
    parser.add_argument("--command", default=PERKAL)
    parser.add_argument("--repeats", type=int, default=3,
                        help="how many times the long study runs each trial")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        common = [options.input, "--scale", options.scale, "-o", f"{folder}/out.gpkg",
                  "--overwrite", "--quiet"]
        runs = [cost_of([options.command, "generalize", *common, "--threads=1",
                         *(f"--set={key}={value}" for key, value in zip(GRID, values))])
                for values in itertools.product(*GRID.values())]
        tune = [options.command, "tune", *common, "--threads=2",
                *(f"--vary={key}={','.join(values)}" for key, values in GRID.items())]
        study = cost_of(tune)
        # A name changes nothing, so the long study has no trial that is harder than the others.
        names = ",".join(f"round{i}" for i in range(options.repeats))
        long_study = cost_of([*tune, f"--vary=name={names}"])
    apart = Cost(sum(run.seconds for run in runs), sum(run.cpu_seconds for run in runs),
                 max(run.peak_mib for run in runs))
    print("| | Elapsed, s | CPU, s | Peak, MiB |\n| --- | ---: | ---: | ---: |")
    for name, cost in ((f"{len(runs)} runs", apart), (f"A study of {len(runs)}", study),
                       (f"A study of {len(runs) * options.repeats}", long_study)):
        print(f"| {name} | {cost.seconds:.1f} | {cost.cpu_seconds:.1f} | {cost.peak_mib:.0f} |")
    share, growth = study.seconds / apart.seconds, long_study.peak_mib / study.peak_mib
    print(f"\nTime: {share:.2f} of the separate runs (target {MOST_TIME_SHARE}). "
          f"Memory: {growth:.2f} times as much in the long study (target {MOST_MEMORY_GROWTH})")
    sys.exit(0 if share <= MOST_TIME_SHARE and growth <= MOST_MEMORY_GROWTH else 1)


if __name__ == "__main__":
    main()
