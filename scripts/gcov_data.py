"""Reads what a build with --coverage has counted."""

import json
import subprocess
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path


@dataclass
class Line:
    function: str
    reached: bool = False
    branches: list[bool] = field(default_factory=list)


def reset_counters(build: Path) -> None:
    for counters in build.rglob("*.gcda"):
        counters.unlink()


def read_lines(build: Path) -> dict[tuple[str, int], Line]:
    """By file and line number. The copies of an inline function count as one."""
    notes = [str(path) for path in sorted(build.rglob("*.gcno"))]
    output = subprocess.run(["gcov", "--json-format", "--stdout", "--branch-probabilities", *notes],
                            capture_output=True, check=True).stdout
    lines: dict[tuple[str, int], Line] = {}
    for document in output.splitlines():
        for file in json.loads(document)["files"]:
            for counts in file["lines"]:
                line = lines.setdefault((file["file"], counts["line_number"]),
                                        Line(counts.get("function_name", "")))
                line.reached |= counts["count"] > 0
                taken = (branch["count"] > 0 for branch in counts["branches"])
                line.branches = [any(pair) for pair in zip_longest(line.branches, taken)]
    return lines
