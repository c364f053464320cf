"""What every part of the benchmark is given, and what it hands back."""
import json
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from timing import Words, cost_of


@dataclass(frozen=True)
class Brief:
    command: Path
    map: Path
    coast: Path
    scale: int
    referee: Path | None
    smoothing_mm: float  # for mapshaper
    runs: int
    vertices: int | None  # of the small inputs of every shape
    growth: int  # how many times larger the large inputs are
    work: Path

    def perkal(self, action: str, *words: str | Path) -> Words:
        return [self.command, action, *words, "--scale", f"1:{self.scale}", "--overwrite", "--json",
                "--quiet", "--timings"]

    def first_layer(self, file: Path) -> tuple[str, int]:
        """Its name and its number of vertices."""
        layer = json.loads(cost_of([self.command, "measure", file, "--measure=vertices",
                                    "--summary", "--json"]).printed)["layers"][0]
        return layer["name"], layer["summary"][0]["sum"]


class Target(NamedTuple):
    name: str
    measured: float
    limit: float
    is_floor: bool = False

    def is_met(self) -> bool:
        return self.measured >= self.limit if self.is_floor else self.measured <= self.limit
