#!/usr/bin/python3
"""Times a sheet, and ten copies of it side by side. Exits with 1 if a target is missed."""
import argparse
import sys
import tempfile

from timing import PERKAL, ROOT, cost_of, least_costs, print_table

MOST_SECONDS, MOST_MIB, COPIES, MOST_GROWTH = 10, 400, 10, 12


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", nargs="?", default=str(ROOT / "examples/island.gpkg"))
    parser.add_argument("rules", nargs="?", default=str(ROOT / "examples/island.yaml"))
    parser.add_argument("--command", default=PERKAL)
    parser.add_argument("--runs", type=int, default=2)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        copies = f"{folder}/copies.gpkg"
        cost_of([ROOT / "bench/repeat_sheet.py", options.input, copies, f"--copies={COPIES}"])
        one, many = least_costs(
            [[options.command, "generalize", source, "--rules", options.rules,
              "-o", f"{folder}/map.gpkg", "--overwrite", "--quiet"]
             for source in (options.input, copies)], options.runs)
    print_table(["Sheets", "Time, s", "CPU, s", "Peak, MiB"],
                [[str(count), f"{cost.seconds:.1f}", f"{cost.cpu_seconds:.1f}",
                  f"{cost.peak_mib:.0f}"] for count, cost in ((1, one), (COPIES, many))])
    targets = [("Seconds", one.seconds, MOST_SECONDS), ("MiB", one.peak_mib, MOST_MIB),
               ("Growth of time", many.seconds / one.seconds, MOST_GROWTH),
               ("Growth of memory", many.peak_mib / one.peak_mib, MOST_GROWTH)]
    for name, value, most in targets:
        print(f"{name}: {value:.1f}, target {most}: {'met' if value <= most else 'NOT met'}")
    sys.exit(any(value > most for _, value, most in targets))


if __name__ == "__main__":
    main()
