"""What a command costs, and Markdown tables.

Linux starts a child's peak memory at its parent's, so a script that reports memory must stay small.
"""
import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
PERKAL = ROOT / "build/perkal"

Words = Sequence[str | Path]


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mib: float
    printed: str = ""
    status: int = 0


def cost_of(words: Words, statuses: Sequence[int] = (0,)) -> Cost:
    """Runs a command once. Any other exit status ends the script, with the command's errors."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        try:
            process = subprocess.Popen(words, stdout=out, stderr=errors)
        except OSError as error:
            sys.exit(f"{words[0]}: {error.strerror}")
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        errors.seek(0)
        if process.returncode not in statuses:
            sys.exit(f"{errors.read()}{shlex.join(map(str, words))}: status {process.returncode}")
        return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, out.read(),
                    process.returncode)


def least_costs(commands: Sequence[Words], runs: int, statuses: Sequence[int] = (0,)) -> list[Cost]:
    """Each command's fastest run. They take turns, so that a busy spell does not fall on one."""
    costs: list[list[Cost]] = [[] for _ in commands]
    for _ in range(runs):
        for words, own in zip(commands, costs):
            own.append(cost_of(words, statuses))
    return [min(own) for own in costs]


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]], words: int = 1) -> None:
    """The first `words` columns are set left, and the others right."""
    rule = ["---" if i < words else "---:" for i in range(len(headings))]
    for cells in (headings, rule, *rows):
        print(f"| {' | '.join(cells)} |")
    print(flush=True)
