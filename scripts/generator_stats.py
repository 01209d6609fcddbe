"""usage: generator_stats.py NCS_GEN COVERAGE_BUILD [COUNT]

Runs generated programs on a reference built with --coverage, and prints how many load, how many
run to their end, and which share of the evaluator's and library's lines they reach.
The lines that they miss are written to COVERAGE_BUILD/missed.txt.
"""

import json
import resource
import subprocess
import sys
from collections import Counter
from pathlib import Path

from gcov_data import read_lines, reset_counters

MEASURED = ("reference-impl/src/runtime/", "reference-impl/src/stdlib/")
LIMITS = {"steps": 1_000_000, "memory": 16 << 20, "depth": 200}


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def output_lines(command: list[str], stdin: bytes = b"") -> list[bytes]:
    return subprocess.run(command, input=stdin, stdout=subprocess.PIPE,
                          check=True).stdout.splitlines()


def measure(generator: str, build: Path, count: int, profile: str, flags: list[str]) -> None:
    before = children_cpu_seconds()
    lines = output_lines([generator, "--jsonl", "--count", str(count), "--profile", profile, *flags])
    rate = count / max(children_cpu_seconds() - before, 0.001)
    programs = [json.loads(line) for line in lines]
    requests = "".join(
        json.dumps({**program, "op": "run", "id": program["seed"], "profile": profile,
                    "limits": LIMITS}) + "\n" for program in programs)
    replies = output_lines([str(build / "ncs"), "serve"], requests.encode())
    if len(replies) != count:
        sys.exit(f"ncs serve answered {len(replies)} of {count} requests")
    phases = Counter(json.loads(reply).get("error", {}).get("phase") for reply in replies)
    length = sum(program["source"].count("\n") for program in programs) / count
    print(f"{' '.join([profile, *flags]):14} {(phases[None] + phases['run']) / count:6.1%} load "
          f"{phases[None] / count:6.1%} finish {length:4.0f} lines {rate:7.0f} a CPU second")


def report_coverage(build: Path, label: str) -> None:
    reached = {place: line.reached for place, line in read_lines(build).items()
               if place[0].startswith(MEASURED)}
    missed = sorted(place for place, hit in reached.items() if not hit)
    (build / "missed.txt").write_text("".join(f"{file}:{line}\n" for file, line in missed))
    covered = len(reached) - len(missed)
    print(f"coverage {label}: {covered / len(reached):.1%} ({covered} of {len(reached)} lines)\n")


def main() -> None:
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    generator, build = sys.argv[1], Path(sys.argv[2])
    count = int(sys.argv[3]) if len(sys.argv) == 4 else 10_000
    runs: list[list[str]] = [[], ["--open"]]
    for flags in runs:
        reset_counters(build)
        for profile in ("v1", "compat"):
            measure(generator, build, count, profile, flags)
        report_coverage(build, "with --open" if flags else "without --open")


if __name__ == "__main__":
    main()
