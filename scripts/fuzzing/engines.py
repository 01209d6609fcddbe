"""Runs libFuzzer or AFL++ on a corpus folder, leaving new inputs there and crashes in another."""

import os
import re
import shutil
import signal
import subprocess
import time
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path

from .targets import Tools, Trouble, store

# libFuzzer ends at each crash. A target that crashes this often has said enough for one run.
MAX_RESTARTS = 10
POLL_SECONDS = 0.1
# This script stops the engines. Should it be killed, they end by their own timers, set this late.
BACKSTOP_FACTOR = 20
BACKSTOP_SECONDS = 600
# An engine that was told to stop may first finish an input, which has 25 seconds.
STOP_SECONDS = 40


@dataclass(frozen=True)
class Work:
    tools: Tools
    corpus: Path
    crashes: Path
    scratch: Path  # emptied for each run; it holds the logs
    seconds: int
    counts_cpu: bool  # `seconds` is each job's CPU time, not wall time
    jobs: int
    seed: int
    mutator: str  # "on" or "off"


@dataclass
class Effort:
    executions: int = 0
    cpu_seconds: float = 0


def cpu_seconds_of(pid: int) -> float:
    """With its descendants, since an AFL++ target runs in a grandchild. 0 once it has gone."""
    try:
        fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
        own = sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")
        children = Path(f"/proc/{pid}/task/{pid}/children")
        pids = children.read_text().split() if children.exists() else []
    except OSError:
        return 0
    return own + sum(cpu_seconds_of(int(child)) for child in pids)


def read_count(pattern: str, file: Path) -> int:
    found = re.findall(pattern, file.read_text(errors="replace")) if file.exists() else []
    return sum(map(int, found))


class Job(ABC):
    """One engine process at a time, for the whole of the run."""

    stop_signal = signal.SIGINT

    def __init__(self, work: Work, number: int) -> None:
        self.work, self.number = work, number
        self.log = work.scratch / f"job-{number}.log"
        self.began: float | None = None  # by clock(), once the corpus is loaded
        self.starts = 0
        self.earlier_cpu = self.cpu = 0.0
        self.was_stopped = False
        self.process = self.start()

    @abstractmethod
    def command(self, seed: int, wall_seconds: int) -> list[str]: ...

    @abstractmethod
    def settings(self) -> dict[str, str]: ...

    @abstractmethod
    def has_loaded_corpus(self) -> bool: ...

    @abstractmethod
    def has_crashed(self) -> bool:
        """Whether the process ended for a finding, rather than for a failure of its own."""

    @abstractmethod
    def collect(self) -> int:
        """Moves what it found to the work's folders, and gives the number of executions."""

    def clock(self) -> float:
        return self.cpu if self.work.counts_cpu else time.monotonic()

    def is_out_of_time(self) -> bool:
        # Loading does not count, or a short run on a large corpus would never get to fuzz.
        if self.began is None and self.has_loaded_corpus():
            self.began = self.clock()
        return self.began is not None and self.clock() - self.began >= self.work.seconds

    def start(self) -> subprocess.Popen[bytes]:
        work = self.work
        self.starts += 1
        self.earlier_cpu = self.cpu
        # To libFuzzer, seed 0 means a random one.
        seed = ((work.seed * work.jobs + self.number) * 64 + self.starts) % (2**31 - 1) or 1
        wall_seconds = work.seconds * BACKSTOP_FACTOR + BACKSTOP_SECONDS
        with self.log.open("ab") as log:
            return subprocess.Popen(
                self.command(seed, wall_seconds), stdin=subprocess.DEVNULL, stdout=log, stderr=log,
                env=work.tools.environment(NCS_MUTATOR=work.mutator, **self.settings()))

    def stop(self) -> None:
        if not self.was_stopped:
            self.was_stopped = True
            self.process.send_signal(self.stop_signal)

    def finish(self) -> None:
        try:
            self.process.wait(STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    def tend(self) -> bool:
        """False once the job is over."""
        if self.process.returncode is None:
            self.cpu = max(self.cpu, self.earlier_cpu + cpu_seconds_of(self.process.pid))
        if self.process.poll() is None:
            if self.is_out_of_time():
                self.stop()
            return not self.was_stopped
        if not self.has_crashed():
            raise Trouble(f"the engine ended early, with status {self.process.returncode}; see {self.log}")
        if self.starts > MAX_RESTARTS or self.is_out_of_time():
            return False
        self.process = self.start()
        return True


class LibFuzzerJob(Job):
    # This one is heeded between inputs. The handler of SIGINT can deadlock in the allocator.
    stop_signal = signal.SIGUSR1

    def command(self, seed: int, wall_seconds: int) -> list[str]:
        target = self.work.tools.target
        return self.work.tools.libfuzzer(
            f"-seed={seed}", f"-max_total_time={wall_seconds}", f"-max_len={target.max_bytes}",
            f"-dict={target.dictionary_file()}", f"-artifact_prefix={self.work.crashes}/",
            "-print_final_stats=1", "-print_funcs=0", self.work.corpus)

    def settings(self) -> dict[str, str]:
        return {}

    def has_loaded_corpus(self) -> bool:
        return b"\tINITED" in self.log.read_bytes()

    def has_crashed(self) -> bool:
        return self.log.read_bytes().count(b"Test unit written to") >= self.starts

    def collect(self) -> int:
        return read_count(r"stat::number_of_executed_units: (\d+)", self.log)


class AflJob(Job):
    def command(self, seed: int, wall_seconds: int) -> list[str]:
        work, target = self.work, self.work.tools.target
        return ["afl-fuzz", "-i", str(work.corpus), "-o", str(work.scratch / "afl"),
                "-S" if self.number else "-M", f"job-{self.number}", "-s", str(seed),
                "-V", str(wall_seconds), "-G", str(target.max_bytes), "-t", "5000", "-m", "none",
                "-x", str(target.dictionary_file()), "--", str(work.tools.program("afl"))]

    def settings(self) -> dict[str, str]:
        # These let AFL++ run on a machine as it is: shared, and with any handler of core dumps.
        switches = ["AFL_I_DONT_CARE_ABOUT_MISSING_CRASHES", "AFL_SKIP_CPUFREQ", "AFL_NO_AFFINITY",
                    "AFL_NO_UI", "AFL_FAST_CAL"]
        settings = dict.fromkeys(switches, "1")
        if self.work.mutator == "on":
            settings["AFL_CUSTOM_MUTATOR_LIBRARY"] = str(
                self.work.tools.build / "ncs-mutator-afl.so")
        return settings

    def folder(self) -> Path:
        return self.work.scratch / "afl" / f"job-{self.number}"

    def has_loaded_corpus(self) -> bool:
        return (self.folder() / "fuzzer_stats").exists()

    def has_crashed(self) -> bool:
        return False  # it outlives its target's crashes

    def collect(self) -> int:
        folder = self.folder()
        store(self.work.corpus, map(Path.read_bytes, folder.glob("queue/id:*")))
        for kind, prefix in (("crashes", "crash"), ("hangs", "timeout")):
            for index, path in enumerate(folder.glob(f"{kind}/id:*")):
                shutil.copy(path, self.work.crashes / f"{prefix}-{self.process.pid}-{index}")
        return read_count(r"execs_done +: (\d+)", folder / "fuzzer_stats")


ENGINES: dict[str, type[LibFuzzerJob] | type[AflJob]] = {"libfuzzer": LibFuzzerJob, "afl": AflJob}


def fuzz(engine: str, work: Work, effort: Effort) -> None:
    """Adds to `effort`, and keeps what was found, even if it is interrupted."""
    jobs: list[Job] = []
    try:
        for number in range(work.jobs):
            jobs.append(ENGINES[engine](work, number))
        running = jobs
        while running:
            time.sleep(POLL_SECONDS)
            running = [job for job in running if job.tend()]
    finally:
        for job in jobs:
            job.stop()
        for job in jobs:
            job.finish()
            effort.executions += job.collect()
            effort.cpu_seconds += job.cpu
