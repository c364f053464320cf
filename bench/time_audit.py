#!/usr/bin/python3
"""Sets `perkal audit` beside an independent judge of the same maps: figures and time, in Markdown.

The judge is run as `REFEREE SOURCE RESULT --scale N`, and prints a JSON object with `pockets`,
`max_shift_mm`, `max_loss_mm` and `lost_pct`. Each cell gives the audit's figure, then the judge's.
Exits with 1 if they differ by over 5% (or one pocket, or the judge's sampling error), or if the
audit takes over a fifth of the judge's elapsed time.
"""
import argparse
import json
import sys
from typing import Any

from timing import PERKAL, least_costs

MOST_DIFFERENCE, MOST_TIME_SHARE = 0.05, 0.2
# The judge's name for a figure, its heading, and the difference that is always allowed.
FIGURES = (("pockets", "Pockets", 1.0), ("max_shift_mm", "Greatest shift, mm", 0.01),
           ("max_loss_mm", "Greatest loss, mm", 0.01), ("lost_pct", "Lost, %", 0.01))


def figures_of(audit: Any) -> dict[str, float]:
    def rows(name: str) -> list[Any]:
        return [check for check in audit["checks"] if check["name"] == name]

    return {"pockets": sum(row["value"] for row in rows("pockets")),
            "max_shift_mm": max(row["value"] for row in rows("shift")),
            "max_loss_mm": max(row["value"] for row in rows("loss")),
            "lost_pct": 100 * sum(row["rate"] * row["items_tested"] for row in rows("loss"))
            / sum(row["items_tested"] for row in rows("loss"))}


def compare(options: argparse.Namespace, result: str) -> bool:
    inputs = [options.source, result, "--scale", options.scale]
    own, other = least_costs([[options.command, "audit", *inputs, "--json"],
                              [options.referee, *inputs]], options.runs, statuses=(0, 1))
    ours, theirs = figures_of(json.loads(own.printed)), json.loads(other.printed)
    cells = [f"{round(ours[name], 3):g} / {theirs[name]:g}" for name, _, _ in FIGURES]
    cells += [f"{own.seconds:.2f} / {other.seconds:.2f}",
              f"{own.cpu_seconds:.2f} / {other.cpu_seconds:.2f}"]
    print(f"| {result} | {' | '.join(cells)} |")
    return own.seconds <= MOST_TIME_SHARE * other.seconds and all(
        abs(ours[name] - theirs[name]) <= max(MOST_DIFFERENCE * theirs[name], slack)
        for name, _, slack in FIGURES)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("referee")
    parser.add_argument("source")
    parser.add_argument("results", nargs="+")
    parser.add_argument("--scale", default="1000000", help="the denominator")
    parser.add_argument("--command", default=PERKAL)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    print(f"| Result | {' | '.join(heading for _, heading, _ in FIGURES)} | Time, s | CPU, s |")
    print("| --- |" + " ---: |" * (len(FIGURES) + 2))
    agreed = [compare(options, result) for result in options.results]
    sys.exit(0 if all(agreed) else 1)


if __name__ == "__main__":
    main()
