"""Running one command and reading what it cost."""

import resource
import subprocess
import sys
import time
from dataclasses import dataclass


@dataclass
class Cost:
    output: str
    errors: str
    wall: float
    cpu: float  # with the children that it waited for


def measure(command: list[str], stdin: str = "") -> Cost:
    """Exits if the command fails: a failed run has no meaningful time."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    start = time.monotonic()
    done = subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8")
    wall = time.monotonic() - start
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode != 0:
        sys.exit(f"bench: {command} ended with {done.returncode}:\n{done.stderr[-2000:]}")
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Cost(done.stdout, done.stderr, wall, cpu)


def print_table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows)]
    for first, *rest in rows:
        print(first.ljust(widths[0]), *map(str.rjust, rest, widths[1:]), sep="  ")
    print(flush=True)
