#!/usr/bin/env python3
"""Makes small faults in a copy of the reference, and counts those that are caught.

docs/suite-strength.md has the method. Exit status: 0 when measured, 2 when that could not be done.
"""

import argparse
import hashlib
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from mutation import ledger, report, sample
from mutation.faults import Fault
from mutation.judges import DiffJudge, SuiteJudge, Trouble, Verdict, children_cpu_seconds
from mutation.ledger import Record
from mutation.workshop import Workshop

ROOT = Path(__file__).resolve().parents[1]


def parse_shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)/(\d+)", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise argparse.ArgumentTypeError(f"expected I/N with I from 1 to N, not '{text}'")
    return int(match[1]), int(match[2])


def parse_count(text: str) -> int:
    if not re.fullmatch(r"[0-9]+", text):
        raise argparse.ArgumentTypeError(f"expected a whole number, not '{text}'")
    return int(text)


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--out", type=Path, required=True, help="the folder for results; a run in it is resumed")
    add("--seed", type=parse_count, default=1, help="picks the sample (default 1)")
    add("--count", type=parse_count, default=100, help="mutants in all shards (default 100)")
    add("--shard", type=parse_shard, default=(1, 1), metavar="I/N", help="do part I of N")
    add("--judge", choices=("suite", "diff"), default="suite", help="what should catch them")
    add("--retry", type=Path, metavar="DIR", help="no sample: try the survivors in DIR again")
    add("--report", action="store_true", help="run nothing: report on the results in --out")
    add("--harness", type=Path, default=ROOT / "build/ncs-conform")
    add("--reference", type=Path, default=ROOT / "reference-impl")
    add("--suite", type=Path, default=ROOT / "spec-tests/ncscript")
    add("--set-aside", type=Path, default=ROOT / "scripts/mutation/set-aside.ini")
    return parser.parse_args()


def fingerprint(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        digest.update(bytes(path.relative_to(folder)) + b"\0" + path.read_bytes() + b"\0")
    return digest.hexdigest()[:16]


def commit_of(folder: Path) -> str:
    try:
        return subprocess.run(["git", "describe", "--always", "--dirty", "--exclude=*"], cwd=folder,
                              capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def choose(options: argparse.Namespace, faults: list[Fault]) -> list[Fault]:
    if not options.retry:
        return sample.draw(faults, options.seed, options.count)
    _, results = ledger.read_folder(options.retry)
    alive = {name for name, result in results.items() if result["verdict"] == "survived"}
    return [fault for fault in faults if fault.id in alive]


def try_fault(fault: Fault, workshop: Workshop, judge: SuiteJudge | DiffJudge) -> Record:
    start = children_cpu_seconds()
    verdict = judge.judge(workshop.mutant) if workshop.build(fault) else Verdict("no-build")
    # Only a survivor can have unchanged code, and the optimised build is dear.
    if verdict.name == "survived" and not workshop.changes_code(fault):
        verdict = Verdict("same-code")
    return {"id": fault.id, "verdict": verdict.name, "witness": verdict.witness,
            "file": fault.file, "line": fault.line, "function": fault.function,
            "kind": fault.edit.kind, "was": fault.was, "now": fault.now,
            **({"programs": judge.programs} if isinstance(judge, DiffJudge) else {}),
            "cpu_seconds": round(children_cpu_seconds() - start, 2)}


def try_faults(options: argparse.Namespace, faults: list[Fault],
               programs: int | None) -> Iterator[Record]:
    with tempfile.TemporaryDirectory(prefix="ncs-mutants-") as folder:
        workshop = Workshop(options.reference, Path(folder))
        tools = options.harness.resolve(), options.suite.resolve(), workshop.original
        judge: SuiteJudge | DiffJudge = (
            SuiteJudge(*tools) if options.judge == "suite" else DiffJudge(*tools, programs))
        for number, fault in enumerate(faults, 1):
            result = try_fault(fault, workshop, judge)
            print(f"{number}/{len(faults)} {fault.id} {fault.file}:{fault.line} "
                  f"{result['verdict']} {result['witness']}".rstrip(), file=sys.stderr)
            yield result


def measure(options: argparse.Namespace) -> None:
    faults = sample.all_faults(options.reference / "src")
    settings = {"format": ledger.FORMAT, "judge": options.judge,
                "sample": "earlier survivors" if options.retry else f"seed {options.seed}",
                "source": fingerprint(options.reference / "src"),
                "suite": fingerprint(options.suite), "faults": len(faults),
                "commit": commit_of(options.reference)}
    _, done = ledger.read_folder(options.out, settings)
    index, shards = options.shard
    left = [fault for fault in choose(options, faults)[index - 1::shards] if fault.id not in done]
    programs = next((result.get("programs") for result in done.values()), None)
    ledger.append_all(options.out / f"results-{index}-of-{shards}.jsonl", settings,
                      try_faults(options, left, programs) if left else [])


def write_report(folder: Path, excuses: dict[str, report.Excuse]) -> None:
    settings, by_id = ledger.read_folder(folder)
    results = list(by_id.values())
    summary = report.summary(settings, results, excuses)
    path = folder / "report.md"
    path.write_text("\n".join(summary + report.survivors(results, excuses)) + "\n", "utf-8")
    print(*summary, "", f"The survivors are listed in {path}.", sep="\n")
    for name, result in by_id.items():
        if name in excuses and result["verdict"] in report.CAUGHT:
            print(f"warning: {name} is set aside, but was caught: {result['witness']}")


def main() -> int:
    options = parse_options()
    os.nice(10)
    try:
        excuses = report.read_set_aside(options.set_aside)
        if not options.report:
            measure(options)
        write_report(options.out, excuses)
        return 0
    except (Trouble, OSError) as error:
        print(f"mutants: {error}", file=sys.stderr)
    except subprocess.CalledProcessError as error:
        print(f"mutants: the reference does not build:\n{error.stderr.decode()}", file=sys.stderr)
    except KeyboardInterrupt:
        print("mutants: interrupted; the same command goes on from here", file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main())
