"""Reduces a corpus, measures its coverage, and picks the inputs that are worth committing."""

import json
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .targets import Tools, Trouble, files_in, output_of, store

COMMITTED_FILES = 60  # for each target
COMMITTED_BYTES = 1500  # for each file
FILES_PER_COMMAND = 1000


@dataclass(frozen=True)
class Coverage:
    lines: float  # percent, of the target's subject
    branches: float


def run_logged(command: list[str], log: Path, environment: dict[str, str]) -> None:
    with log.open("ab") as stream:
        done = subprocess.run(command, stdout=stream, stderr=stream, env=environment, check=False)
    if done.returncode != 0:
        raise Trouble(f"{command[0]} failed with status {done.returncode}; see {log}")


def merge(tools: Tools, sources: list[Path], crashes: Path, scratch: Path, *options: str) -> Path:
    """Gives a folder of the inputs that add coverage. Those that crash go to `crashes` instead."""
    kept = scratch / "merged"
    shutil.rmtree(kept, ignore_errors=True)
    kept.mkdir()
    run_logged(tools.libfuzzer(*options, f"-artifact_prefix={crashes}/", kept, *sources),
               scratch / "merge.log",
               tools.environment(ASAN_OPTIONS="symbolize=0", TMPDIR=str(scratch)))
    return kept


def refresh(tools: Tools, corpus: Path, seeds: list[Path], crashes: Path, scratch: Path) -> None:
    """Adds the seeds to the corpus, and drops what crashes or adds nothing with today's code."""
    kept = merge(tools, [corpus, *seeds], crashes, scratch, "-merge=1")
    store(corpus, map(Path.read_bytes, files_in(kept)))
    for path in files_in(corpus):
        if not (kept / path.name).exists():
            path.unlink()
    shutil.rmtree(kept)
    if not files_in(corpus):
        store(corpus, [b"\n"])  # AFL++ needs something to start from


def edges_by_input(tools: Tools, folder: Path, scratch: Path) -> dict[Path, set[str]]:
    """Leaves out the inputs that crash."""
    # Only a set-cover merge lists every feature of every input, in a file of these lines:
    # the number of inputs, a second number, each input's path, then "FT INDEX FEATURE...".
    control = scratch / "features"
    merge(tools, [folder], scratch, scratch, "-set_cover_merge=1", "-use_counters=0",
          f"-merge_control_file={control}")
    lines = control.read_text().split("\n")
    rows = (line.split() for line in lines if line.startswith("FT "))
    return {Path(lines[2 + int(row[1])]): set(row[2:]) for row in rows}


def minimise(tools: Tools, corpus: Path, seeds: Path, scratch: Path) -> int:
    """Replaces `seeds` with the few small inputs that cover the most, and gives their number."""
    candidates = scratch / "candidates"
    inputs = map(Path.read_bytes, files_in(corpus) + files_in(seeds))
    store(candidates, (data for data in inputs if len(data) <= COMMITTED_BYTES))
    edges = edges_by_input(tools, candidates, scratch)
    covered: set[str] = set()
    chosen: list[Path] = []
    while edges and len(chosen) < COMMITTED_FILES:
        best = max(sorted(edges), key=lambda path: (len(edges[path] - covered),
                                                    -path.stat().st_size))
        if edges[best] <= covered:
            break
        covered |= edges.pop(best)
        chosen.append(best)

    seeds.mkdir(parents=True, exist_ok=True)
    written = {shutil.copyfile(path, seeds / path.name[:12]) for path in chosen}
    for path in set(files_in(seeds)) - written:
        path.unlink()
    return len(chosen)


def measure(tools: Tools, corpus: Path, reports: Path, scratch: Path) -> Coverage:
    """Also writes coverage.txt, file by file, and the annotated source to coverage/."""
    program, raw, profile = tools.program("coverage"), scratch / "raw", scratch / "profile"
    inputs = [str(path) for path in files_in(corpus)]
    for start in range(0, len(inputs), FILES_PER_COMMAND):
        run_logged([str(program), *inputs[start:start + FILES_PER_COMMAND]],
                   scratch / "coverage.log",
                   tools.environment(LLVM_PROFILE_FILE=str(raw / str(start))))
    output_of("llvm-profdata", "merge", "-o", profile, *files_in(raw))

    def llvm_cov(*options: str) -> str:
        return output_of("llvm-cov", *options, f"-instr-profile={profile}", program,
                         *tools.target.subject_files())

    (reports / "coverage.txt").write_text(llvm_cov("report"))
    llvm_cov("show", "-format=html", f"-output-dir={reports / 'coverage'}")
    totals = json.loads(llvm_cov("export", "-summary-only"))["data"][0]["totals"]
    return Coverage(totals["lines"]["percent"], totals["branches"]["percent"])
