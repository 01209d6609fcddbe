#!/usr/bin/env python3
"""usage: suite_coverage.py HARNESS SUITE COVERAGE_BUILD LISTING

Runs the suite on a reference built with --coverage, and prints the share of libncs's lines
and branches that it reaches. LISTING gets every place that it misses, and every one left out.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from gcov_data import Line, read_lines, reset_counters

LIBRARY = "reference-impl/src/"
LEFT_OUT_FOLDER = "render/"
# `x = ...memory_alloc(...);`, then at once `if (!x)` and a statement or a block.
FAILED_ALLOCATION = re.compile(r"""
    ([\w>.-]+)\ =\ [^;]* \b(?:memory_alloc|memory_resize|take_block|resize_block)\( [^;]*;\s*
    (?P<path> if\ \(!\1\)\s* (?: \{[^{}]*\} | [^;]*; ))
""", re.VERBOSE)

Places = dict[tuple[str, int], Line]


def allocation_failures(source: str) -> list[range]:
    """The line numbers of each `if` that handles a refusal by the allocator."""
    return [range(source.count("\n", 0, match.start("path")) + 1,
                  source.count("\n", 0, match.end("path")) + 2)
            for match in FAILED_ALLOCATION.finditer(source)]


def leave_out_allocation_failures(places: Places, sources: dict[str, str]) -> Places:
    """Removes the statements under each such `if`, and its two branches. Gives the statements."""
    left_out = {}
    for file, source in sources.items():
        for test, *handling in allocation_failures(source):
            if (file, test) in places:
                places[file, test].branches = []
            left_out.update({(file, number): places.pop((file, number)) for number in handling
                             if (file, number) in places})
    return left_out


def fraction(hits: list[bool]) -> str:
    return f"{sum(hits) / len(hits):7.1%} {sum(hits):5} of {len(hits):<5}" if hits else f"{'-':22}"


def table(places: Places) -> list[str]:
    folders: dict[str, list[Line]] = {}
    for (file, _), line in sorted(places.items()):
        folders.setdefault(file.rpartition("/")[0] or "API", []).append(line)
    folders["total"] = list(places.values())
    return [f"{'':8}{'lines':>7}{'branches':>25}"] + [
        f"{name:8}{fraction([line.reached for line in lines])}   "
        f"{fraction([taken for line in lines for taken in line.branches])}".rstrip()
        for name, lines in folders.items()]


def listing(places: Places, left_out: Places, sources: dict[str, str]) -> list[str]:
    sections = {
        "Lines not reached": {place: line for place, line in places.items() if not line.reached},
        "Branches not taken (each + or - is a branch, in gcov's order)": {
            place: line for place, line in places.items()
            if line.reached and not all(line.branches)},
        "Left out: allocation failures": left_out,
    }
    text = []
    for title, chosen in sections.items():
        text += ["", title]
        for (file, number), line in sorted(chosen.items()):
            marks = "".join("+" if taken else "-" for taken in line.branches)
            where = " ".join(filter(None, [f"{file}:{number}", line.function, marks]))
            text.append(f"{where}: {sources[file].splitlines()[number - 1].strip()}")
    return text


def main() -> int:
    if len(sys.argv) != 5:
        print(__doc__, file=sys.stderr)
        return 2
    harness, suite, build, listing_path = map(Path, sys.argv[1:])
    reset_counters(build)
    run = subprocess.run([harness.resolve(), "run", "--suite", suite.resolve(), "--timeout", "60",
                          "--adapter", shlex.join([str(build.resolve() / "ncs"), "serve"])],
                         stdout=subprocess.PIPE, check=False)
    if run.returncode != 0:
        sys.stderr.buffer.write(run.stdout + b"coverage: the reference must pass the suite first\n")
        return 2

    places = {(file.removeprefix(LIBRARY), number): line
              for (file, number), line in read_lines(build).items()
              if file.startswith(LIBRARY) and not file.startswith(LIBRARY + LEFT_OUT_FOLDER)}
    sources = {file: Path(LIBRARY, file).read_text("utf-8") for file in {file for file, _ in places}}
    left_out = leave_out_allocation_failures(places, sources)
    listing_path.parent.mkdir(parents=True, exist_ok=True)
    listing_path.write_text("\n".join(table(places) + listing(places, left_out, sources)) + "\n",
                            "utf-8")
    print(*table(places), "", f"Left out: {LEFT_OUT_FOLDER}, and {len(left_out)} lines that handle a "
          f"failed allocation. The uncovered places are in {listing_path}.", sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
