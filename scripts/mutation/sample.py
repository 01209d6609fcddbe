"""Which files are mutated, and which of their faults a seed picks."""

import hashlib
from fnmatch import fnmatch
from pathlib import Path

from mutation.faults import Fault, list_faults

# The first part that matches a file has it. Files of no part are not mutated: they hold the
# embedding API, the formatter and dumps, and the allocator and stack plumbing.
PARTS = {
    "lexer": ["syntax/lexer.*", "syntax/literals.c", "syntax/source.c"],
    "parser": ["syntax/*"],
    "checker": ["check/*"],
    "gate": ["runtime/gate.*"],
    "run time": ["runtime/*"],
    "library": ["stdlib/*", "base/number.*", "base/text.*", "base/sort.*"],
}


def part_of(file: str) -> str | None:
    for part, patterns in PARTS.items():
        if any(fnmatch(file, pattern) for pattern in patterns):
            return part
    return None


def all_faults(source_folder: Path) -> list[Fault]:
    files = sorted(str(path.relative_to(source_folder)) for path in source_folder.glob("*/*.[ch]"))
    return [fault for file in files if part_of(file)
            for fault in list_faults(file, (source_folder / file).read_text(encoding="utf-8"))]


def draw(faults: list[Fault], seed: int, count: int) -> list[Fault]:
    """Every fault is equally likely, and a larger count only adds to a smaller one's sample."""
    return sorted(faults, key=lambda fault: hashlib.sha256(f"{seed} {fault.id}".encode()).digest()
                  )[:count]
