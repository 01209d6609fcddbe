"""A campaign's folder, and one run of one target in it. docs/fuzzing.md describes the files."""

import fcntl
import json
import shutil
from argparse import Namespace
from dataclasses import asdict, dataclass
from pathlib import Path

from . import corpus, engines
from .findings import UNREPEATED, Finding, triage
from .targets import Tools, Trouble, files_in, generated_seeds, store, suite_seeds

FORMAT = 1
KIND = "fuzz-campaign"


@dataclass(frozen=True)
class Result:
    tools: Tools
    effort: engines.Effort
    total: engines.Effort  # of all runs in this folder
    inputs: int
    coverage: corpus.Coverage
    findings: list[Finding]

    def open_findings(self) -> list[Finding]:
        return [finding for finding in self.findings if not finding.is_fixed]


def claim(out: Path) -> None:
    """Makes a campaign's folder, or checks that this is one."""
    marker = out / "campaign.json"
    if not marker.exists():
        if out.exists() and any(out.iterdir()):
            raise Trouble(f"{out} holds other files; name a new folder or a fuzzing campaign's")
        out.mkdir(parents=True, exist_ok=True)
        marker.write_text(json.dumps({"kind": KIND, "format": FORMAT}) + "\n")
    try:
        stored = json.loads(marker.read_text())
    except ValueError as error:
        raise Trouble(f"{marker}: {error}") from error
    if not isinstance(stored, dict) or stored.get("kind") != KIND:
        raise Trouble(f"{out} is not the folder of a fuzzing campaign")
    if stored.get("format") != FORMAT:
        raise Trouble(f"{marker} has format {stored.get('format')}; this version reads {FORMAT}")


class TargetFolder:
    def __init__(self, tools: Tools, out: Path, options: Namespace) -> None:
        self.tools, self.options = tools, options
        self.path = out / tools.target.name
        self.corpus, self.crashes = self.path / "corpus", self.path / "incoming"
        self.scratch, self.history = self.path / "last-run", self.path / "runs.jsonl"
        self.committed: Path = options.corpus / tools.target.name

    def earlier_runs(self) -> list[engines.Effort]:
        lines = self.history.read_text().splitlines() if self.history.exists() else []
        try:
            return [engines.Effort(run["executions"], run["cpu_seconds"])
                    for run in map(json.loads, lines)]
        except (ValueError, KeyError, TypeError) as error:
            raise Trouble(f"{self.history} is damaged ({error}); remove it to go on") from error

    def warm_up(self, seed: int) -> None:
        fresh = self.scratch / "seeds"
        store(fresh, [])
        if self.options.seeds != "none":
            store(fresh, map(Path.read_bytes, files_in(self.committed)))
        if self.options.seeds == "all":
            store(fresh, suite_seeds(self.tools.target))
            store(fresh, generated_seeds(self.tools, seed))
        corpus.refresh(self.tools, self.corpus, [fresh], self.crashes, self.scratch)
        shutil.rmtree(fresh)

    def fuzz(self, seed: int) -> engines.Effort:
        options, effort = self.options, engines.Effort()
        work = engines.Work(self.tools, self.corpus, self.crashes, self.scratch, options.time,
                            options.clock == "cpu", options.jobs, seed, options.mutator)
        try:
            if options.time > 0:
                engines.fuzz(options.engine, work, effort)
        finally:
            run = {"engine": options.engine, "mutator": options.mutator, "seed": options.seed,
                   "jobs": options.jobs, **asdict(effort)}
            with self.history.open("a") as history:
                history.write(json.dumps(run) + "\n")
        return effort

    def minimise(self, findings: list[Finding]) -> None:
        seeds = self.committed / "seeds"
        count = corpus.minimise(self.tools, self.corpus, seeds, self.scratch)
        print(f"{seeds}: {count} inputs")
        regressions = self.committed / "regressions"
        known = set(map(Path.read_bytes, files_in(regressions)))
        for finding in findings:
            if finding.is_fixed and finding.cause != UNREPEATED and \
                    finding.input.read_bytes() not in known:
                regressions.mkdir(exist_ok=True)
                number = 1
                while (path := regressions / f"{finding.folder.name}-{number}").exists():
                    number += 1
                print(f"{shutil.copyfile(finding.input, path)}: a fixed finding")

    def run(self) -> Result:
        self.path.mkdir(exist_ok=True)
        with (self.path / "lock").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError as error:
                raise Trouble(f"another run is using {self.path}") from error
            return self.run_alone()

    def run_alone(self) -> Result:
        shutil.rmtree(self.scratch, ignore_errors=True)
        for folder in (self.corpus, self.crashes, self.scratch):
            folder.mkdir(exist_ok=True)
        # A resumed run must not retrace the last one, nor that of a shard with the next seed.
        seed = self.options.seed * 1009 + len(self.earlier_runs())
        self.warm_up(seed)
        effort = self.fuzz(seed)
        findings = triage(self.tools, self.crashes, self.path / "findings")
        coverage = corpus.measure(self.tools, self.corpus, self.path, self.scratch)
        if self.options.minimise:
            self.minimise(findings)
        runs = self.earlier_runs()
        total = engines.Effort(sum(run.executions for run in runs),
                               sum(run.cpu_seconds for run in runs))
        return Result(self.tools, effort, total, len(files_in(self.corpus)), coverage, findings)
