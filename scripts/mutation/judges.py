"""Two ways to catch a mutant: the suite, and differential testing.

Their limits are in CPU time, so that a loaded machine gives the same verdicts.
"""

import json
import math
import os
import re
import shlex
import subprocess
from collections.abc import Generator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

FAILED_TEST = re.compile(r"not ok \d+ - (.* \[\w+\])( # TODO.*)?")
FAULTS = {"crash", "timeout", "memory", "flood", "bad-reply"}
HARNESS_LIMITS = ["--jobs", "1", "--timeout", "120", "--memory-limit", "1536"]
PROFILES = ("v1", "compat")


class Trouble(Exception):
    """Something that stops the measurement, in words for the user."""


class Verdict(NamedTuple):
    name: str  # a key of report.VERDICTS
    witness: str = ""


class Failure(NamedTuple):
    case: str
    is_advisory: bool
    name: str


def children_cpu_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def adapter(program: Path, cpu_seconds: int) -> list[str]:
    return ["--adapter",
            shlex.join(["prlimit", f"--cpu={cpu_seconds}", "--core=0", str(program), "serve"])]


class SuiteJudge:
    def __init__(self, harness: Path, suite: Path, original: Path) -> None:
        self.command = ["stdbuf", "-oL", str(harness), "run", "--suite", str(suite), "--tap",
                        *HARNESS_LIMITS]
        self.cpu_seconds = 600
        start = children_cpu_seconds()
        verdict = self.judge(original)
        if verdict.name != "survived":
            raise Trouble(f"the reference itself fails {verdict.witness}")
        self.cpu_seconds = math.ceil(4 * (children_cpu_seconds() - start)) + 1

    def failures(self, program: Path) -> Generator[Failure, None, None]:
        command = [*self.command, *adapter(program, self.cpu_seconds)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                              encoding="utf-8", errors="replace") as run:
            assert run.stdout and run.stderr
            try:
                test = None
                for line in run.stdout:
                    if line.startswith("not ok"):
                        test = FAILED_TEST.fullmatch(line.rstrip("\n"))
                    elif test and line.startswith("  failure: "):
                        yield Failure(test[1], bool(test[2]), json.loads(line.split(":", 1)[1]))
                complaint = run.stderr.read()
                if run.wait() not in (0, 1):
                    raise Trouble(f"the harness failed: {complaint.strip()}")
            finally:
                run.terminate()
                run.communicate()

    def judge(self, program: Path) -> Verdict:
        """Stops at the first failure that is not merely advisory."""
        verdict = Verdict("survived")
        with closing(self.failures(program)) as failures:
            for failure in failures:
                if failure.name in FAULTS:
                    return Verdict("fault", f"{failure.case} {failure.name}")
                if not failure.is_advisory:
                    return Verdict("required", failure.case)
                if verdict.name == "survived":
                    verdict = Verdict("advisory", failure.case)
        return verdict


class DiffJudge:
    """Compares a mutant with the reference on the programs that fit into one CPU second, half of it
    in each profile. That second pays for the generator, both interpreters and the harness."""

    def __init__(self, harness: Path, suite: Path, original: Path, programs: int | None) -> None:
        self.folder = original.parent / "campaign"
        self.command = [str(harness), "diff", "--suite", str(suite), *HARNESS_LIMITS, "--restart",
                        "--out", str(self.folder)]
        self.programs = programs or self.calibrate(original)

    def calibrate(self, original: Path) -> int:
        count = 1000
        start = children_cpu_seconds()
        if any(self.differs(original, profile, count) for profile in PROFILES):
            raise Trouble("the reference differs from itself")
        return max(1, round(count / (children_cpu_seconds() - start)))

    def differs(self, program: Path, profile: str, count: int) -> bool:
        # The time limit is there to end reductions. A run that it cuts short is done again.
        seconds = 2
        while True:
            run = subprocess.run(
                [*self.command, *adapter(program, 2), "--profile", profile, "--count", str(count),
                 "--time", str(seconds)],
                capture_output=True, encoding="utf-8", errors="replace", check=False)
            if run.returncode == 1:
                return True
            if run.returncode != 0:
                raise Trouble(f"the harness failed: {run.stderr.strip()}")
            summary = json.loads((self.folder / "summary.json").read_bytes())
            if summary["tallies"]["programs"] >= count:
                return False
            seconds *= 4

    def judge(self, program: Path) -> Verdict:
        # Most mutants show at once, and then a long run would only reduce more differences.
        for count in (min(10, self.programs), self.programs):
            for profile in PROFILES:
                if self.differs(program, profile, count):
                    return Verdict("different", f"{profile}, within {count} programs")
        return Verdict("survived")
