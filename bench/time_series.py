#!/usr/bin/python3
"""Times `perkal series` and takes its peak memory. Exits with 1 if either is over its target."""
import argparse
import json
import sys
import tempfile

from timing import PERKAL, ROOT, least_costs

MOST_SECONDS, MOST_MIB = 10, 300


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", nargs="?", default=str(ROOT / "examples/island.gpkg"))
    parser.add_argument("rules", nargs="?", default=str(ROOT / "examples/island.yaml"))
    parser.add_argument("--command", default=PERKAL)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        series = [options.command, "series", options.input, "--rules", options.rules, "-o", folder,
                  "--overwrite", "--json", "--quiet"]
        (seconds, cpu_seconds, peak_mib, summary, _), = least_costs([series], options.runs)
    print("| Sheet | Working, s | Writing, s |\n| --- | ---: | ---: |")
    for sheet in json.loads(summary)["sheets"]:
        spent = sheet["seconds"]
        print(f"| 1:{sheet['scale']:,} | {spent['working']:.2f} | {spent['writing']:.2f} |")
    print(f"\nAll: {seconds:.1f} s (target {MOST_SECONDS}), "
          f"{cpu_seconds:.1f} s of CPU, "
          f"{peak_mib:.0f} MiB (target {MOST_MIB})")
    sys.exit(0 if seconds < MOST_SECONDS and peak_mib < MOST_MIB else 1)


if __name__ == "__main__":
    main()
