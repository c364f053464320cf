#!/usr/bin/python3
"""Draws docs/images/constraints/: a made shape before and after each constraint has had its way."""
import argparse
import math
from pathlib import Path

from osgeo import ogr

from draw_before_after import ROOT
from draw_operators import INLET, ISLANDS, ROUGH, STRAIT, Example, bump, curve, picture, ring

NEEDLE = [curve(lambda x: 2.3 - 1.5 * bump(x, 3, 0.04), 600)]
CAPES = [curve(lambda x: 1 + 0.9 * abs(math.sin(1.7 * x)) ** 12, 300)]
FAR = "constraints: {accuracy: {max_shift: 2mm, max_loss: 2mm}}"

EXAMPLES = {
    "pockets": Example("relax", INLET),
    "separation": Example("depress", STRAIT),
    "granularity": Example("gaussian", ROUGH),
    "shift": Example("douglas_peucker", CAPES, "tolerance: 2mm"),
    "loss": Example("relax", NEEDLE),
    "topology": Example("douglas_peucker", [*STRAIT[:1], [(2.6, 2), (3.4, 2)]],
                        "tolerance: 2mm", rules=FAR),
    "area": Example("relax", [ring(3, 0.14, 9)]),
    "critical_points": Example("relax", CAPES),
    "min_area": Example("enlarge", ISLANDS, rules="constraints: {size: {too_small: enlarge}}"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--command", type=Path, default=ROOT / "build/perkal")
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "docs/images/constraints")
    options = parser.parse_args()
    ogr.UseExceptions()
    options.output.mkdir(parents=True, exist_ok=True)
    for name, example in EXAMPLES.items():
        (options.output / f"{name}.svg").write_text(picture(options.command, example))


if __name__ == "__main__":
    main()
