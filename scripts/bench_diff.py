#!/usr/bin/env python3
"""Measures ncs-conform diff at two sizes: programs a second, and whether its memory stays flat.

usage: scripts/bench_diff.py HARNESS COUNT [DIFF-OPTION...]
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def peak_kib(pid: int) -> int:
    # wait4 would report at least this script's own size, which the child has until it execs.
    found = re.search(r"^VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text(), re.MULTILINE)
    return int(found[1]) if found else 0


def measure(harness: str, count: int, options: list[str]) -> int:
    """Prints one row, and returns the harness's peak size in KiB."""
    with tempfile.TemporaryDirectory() as out:
        start = time.monotonic()
        command = [harness, "diff", *options, "--count", str(count), "--out", out]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        peak = 0
        while True:
            peak = max(peak, peak_kib(process.pid))
            ended, status, usage = os.wait4(process.pid, os.WNOHANG)
            if ended:
                break
            time.sleep(0.02)
        seconds = time.monotonic() - start
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit("bench_diff: the campaign could not run")
    # The usage covers the generator and the implementations too.
    cpu_seconds = usage.ru_utime + usage.ru_stime
    print(f"{count:>9} programs: {count / seconds:6.0f} a second, {count / cpu_seconds:6.0f} a CPU "
          f"second, peak size {peak / 1024:.1f} MiB", flush=True)
    return peak


def main() -> None:
    if len(sys.argv) < 3 or not sys.argv[2].isdigit():
        sys.exit(__doc__)
    harness, count, options = sys.argv[1], int(sys.argv[2]), sys.argv[3:]
    small = measure(harness, max(count // 10, 1), options)
    large = measure(harness, count, options)
    print(f"ten times the programs take {large / small:.2f} times the memory")


if __name__ == "__main__":
    main()
