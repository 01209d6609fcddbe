#!/usr/bin/env python3
"""Runs fuzzing campaigns on targets that are already built; `make fuzz` builds them and calls this.

  run      start or resume a campaign
  compare  fuzz from nothing with and without the grammar mutator, in equal CPU time
  export   lay out the targets of --build in --out, as OSS-Fuzz expects
  scripts  write to --out a script for each json input of --corpus, which may be a campaign

The exit status is 0, 1 if a finding is open, or 2 if the command could not do its job.
"""

import argparse
import shlex
import signal
import sys
import tempfile
from pathlib import Path

from fuzzing.campaign import Result, TargetFolder, claim
from fuzzing.engines import ENGINES
from fuzzing.export import as_json_scripts, for_service
from fuzzing.targets import ROOT, TARGETS, Tools, Trouble, files_in

ROW = "{:<20} {:>11} {:>8} {:>9} {:>7} {:>7} {:>9} {:>9}"
HEADING = ROW.format("target", "executions", "CPU s", "exec/s", "inputs", "lines", "branches",
                     "findings")


def shown(path: Path) -> str:
    return shlex.quote(str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path))


def row(label: str, result: Result) -> str:
    effort, coverage = result.effort, result.coverage
    rate = effort.executions / effort.cpu_seconds if effort.cpu_seconds else 0
    return ROW.format(label, f"{effort.executions:,}", f"{effort.cpu_seconds:.1f}", f"{rate:,.0f}",
                      result.inputs, f"{coverage.lines:.1f}%", f"{coverage.branches:.1f}%",
                      len(result.open_findings()))


def details(result: Result) -> list[str]:
    name, total = result.tools.target.name, result.total
    lines = []
    if total.executions != result.effort.executions:
        lines.append(f"{name}: {total.executions:,} executions and {total.cpu_seconds:.0f} CPU "
                     "seconds in all runs")
    for finding in result.findings:
        lines.append(f"{name}: {'fixed' if finding.is_fixed else 'FOUND'}: {finding.cause}")
        if not finding.is_fixed:
            lines.append(f"    {shown(result.tools.program('libfuzzer'))} {shown(finding.input)}")
    return lines


def conclude(out: Path, results: dict[str, Result]) -> int:
    """Writes summary.txt, which is the sign that a run came to its end."""
    notes = [line for result in results.values() for line in details(result)]
    rows = [row(label, result) for label, result in results.items()]
    (out / "summary.txt").write_text("\n".join([HEADING, *rows, *notes]) + "\n")
    print(*notes, f"Corpora, findings and coverage reports: {shown(out)}", sep="\n")
    return 1 if any(result.open_findings() for result in results.values()) else 0


def run_folders(out: Path, folders: dict[str, TargetFolder]) -> int:
    (out / "summary.txt").unlink(missing_ok=True)
    print(HEADING, flush=True)
    results = {}
    for label, folder in folders.items():
        results[label] = folder.run()
        print(row(label, results[label]), flush=True)
    return conclude(out, results)


def run(targets: list[Tools], options: argparse.Namespace) -> int:
    out = (options.out or ROOT / "reports/out/fuzz").resolve()
    claim(out)
    return run_folders(out, {tools.target.name: TargetFolder(tools, out, options)
                             for tools in targets})


def compare(targets: list[Tools], options: argparse.Namespace) -> int:
    parent = (options.out or ROOT / "reports/out/fuzz-compare").resolve()
    parent.mkdir(parents=True, exist_ok=True)
    # Never resumed, since both sides must start from nothing.
    out = Path(tempfile.mkdtemp(prefix="run-", dir=parent))
    folders = {}
    for tools in targets:
        for mutator in ("on", "off"):
            settings = {"mutator": mutator, "seeds": "none", "clock": "cpu", "minimise": False}
            claim(out / mutator)
            folders[f"{tools.target.name}, mutator {mutator}"] = TargetFolder(
                tools, out / mutator, argparse.Namespace(**{**vars(options), **settings}))
    return run_folders(out, folders)


def needed_out(options: argparse.Namespace) -> Path:
    if not options.out:
        raise Trouble(f"{options.command} needs --out DIR")
    options.out.mkdir(parents=True, exist_ok=True)
    return Path(options.out)


def export(targets: list[Tools], options: argparse.Namespace) -> int:
    for tools in targets:
        for_service(tools, options.corpus / tools.target.name, needed_out(options))
    return 0


def scripts(_: list[Tools], options: argparse.Namespace) -> int:
    if options.targets != ["json"]:
        raise Trouble("only the inputs of json can be turned into scripts")
    documents = [path for folder in ("seeds", "regressions", "corpus")
                 for path in files_in(options.corpus / "json" / folder)]
    if not documents:
        raise Trouble(f"{options.corpus / 'json'} holds no inputs")
    print(f"{options.out}: {as_json_scripts(documents, needed_out(options))} scripts")
    return 0


COMMANDS = {"run": run, "compare": compare, "export": export, "scripts": scripts}


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("command", choices=COMMANDS)
    add("targets", nargs="+", choices=TARGETS, metavar="TARGET", help=", ".join(TARGETS))
    add("--engine", choices=ENGINES, default="libfuzzer")
    add("--time", type=int, default=60, metavar="SECONDS", help="for each target (default 60)")
    add("--clock", choices=["wall", "cpu"], default="wall", help="what --time counts")
    add("--jobs", type=int, default=1, metavar="N", help="engine processes (default 1)")
    add("--seed", type=int, default=1, metavar="N", help="default 1")
    add("--mutator", choices=["on", "off"], default="on", help="the grammar mutator")
    add("--seeds", choices=["all", "committed", "none"], default="all",
        help="all: the committed corpus, the suite and generated programs")
    add("--minimise", action="store_true", help="afterwards, rewrite the committed corpus")
    add("--out", type=Path, metavar="DIR", help="default reports/out/fuzz")
    add("--corpus", type=Path, default=ROOT / "corpus", metavar="DIR", help="the committed corpus")
    add("--build", type=Path, default=ROOT / "build", metavar="DIR", help="default build")
    options = parser.parse_args()
    if options.time < 0 or options.seed < 0 or options.jobs < 1:
        parser.error("--time and --seed must be 0 or more, and --jobs 1 or more")
    return options


def main() -> int:
    options = parse_options()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    targets = [Tools(options.build.resolve(), TARGETS[name]) for name in options.targets]
    try:
        return COMMANDS[options.command](targets, options)
    except (Trouble, OSError) as error:
        print(f"fuzz: {error}", file=sys.stderr)
    except KeyboardInterrupt:
        print("fuzz: interrupted; the same command goes on from here", file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main())
