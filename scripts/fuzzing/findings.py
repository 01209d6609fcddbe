"""Groups a target's crashes by cause, and keeps a small input and a report for each group."""

import hashlib
import os
import re
import shutil
import signal
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from .targets import Tools, files_in

SHRINK_SECONDS = 20
MAX_OTHERS = 20
FRAMES_IN_CAUSE = 2
UNREPEATED = "did not crash again"
# Frames of a sanitizer, of the engine or of the C library, and those that only allocate.
FOREIGN_FRAME = re.compile(r"^(__|fuzzer::|operator|(x|re|m|c|xre)alloc$|.*allocat|memory_)")


@dataclass(frozen=True)
class Finding:
    folder: Path
    cause: str
    is_fixed: bool

    @property
    def input(self) -> Path:
        return self.folder / "input"


def cause_of(report: str) -> str:
    """The oracle that failed, or the kind of fault and the functions that it is in."""
    if oracle := re.search(r"^oracle ([a-z0-9-]+):", report, re.MULTILINE):
        return f"oracle {oracle[1]}"
    if limit := re.search(r"ERROR: libFuzzer: (timeout|out-of-memory)", report):
        return limit[1]  # where it was stopped is chance
    if "ERROR: LeakSanitizer" in report:
        kind = "leak"
    elif summary := re.search(r"^SUMMARY: \w+Sanitizer: ([\w-]+)", report, re.MULTILINE):
        kind = summary[1]
    else:
        kind = "crash"
    frames = [name for name in re.findall(r"^ +#\d+ \S+ in (\w+) \S+\.[ch]:\d", report, re.MULTILINE)
              if not FOREIGN_FRAME.match(name)]
    if kind == "stack-overflow":
        frames = sorted(set(frames[10:]))  # the cycle, wherever in it the stack ran out
    return " in ".join([kind, *frames[:FRAMES_IN_CAUSE]])


def replay(tools: Tools, path: Path) -> str | None:
    """The report of the input's failure, or None if it passes."""
    done = subprocess.run(tools.libfuzzer(path), capture_output=True, check=False,
                          env=tools.environment(UBSAN_OPTIONS="print_stacktrace=1"))
    return done.stderr.decode(errors="replace") if done.returncode else None


def shrink(tools: Tools, path: Path, cause: str) -> tuple[bytes, str] | None:
    """A smaller input with the same cause, and its report."""
    with tempfile.TemporaryDirectory() as scratch:
        smaller = Path(scratch) / "smaller"
        command = tools.libfuzzer("-minimize_crash=1", "-runs=3000",
                                  f"-exact_artifact_path={smaller}", path)
        # It starts a process for each step, so it is ended as a group.
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                              env=tools.environment(ASAN_OPTIONS="symbolize=0", TMPDIR=scratch),
                              start_new_session=True) as process:
            try:
                process.wait(SHRINK_SECONDS)
            except subprocess.TimeoutExpired:
                pass
            finally:
                if process.returncode is None:
                    os.killpg(process.pid, signal.SIGKILL)
        report = replay(tools, smaller) if smaller.exists() else None
        return (smaller.read_bytes(), report) if report and cause_of(report) == cause else None


def add_to_group(tools: Tools, groups: Path, crash: Path, report: str | None) -> None:
    cause = cause_of(report) if report else UNREPEATED
    folder = groups / re.sub(r"\W+", "-", cause.removeprefix("oracle "))
    data, main = crash.read_bytes(), folder / "input"
    (folder / "others").mkdir(parents=True, exist_ok=True)
    if len(files_in(folder / "others")) < MAX_OTHERS:
        (folder / "others" / hashlib.sha1(data).hexdigest()).write_bytes(data)
    if main.exists():
        if not report or replay(tools, main):
            return
        # That bug was fixed, and this is another with the same name.
        shutil.move(main, folder / "others" / hashlib.sha1(main.read_bytes()).hexdigest())
    if report and cause != "timeout":
        data, report = shrink(tools, crash, cause) or (data, report)
    (folder / "report.txt").write_text(report or "See the engine's log.\n")
    (folder / "cause.txt").write_text(cause + "\n")
    main.write_bytes(data)


def triage(tools: Tools, crashes: Path, groups: Path) -> list[Finding]:
    """Empties `crashes` into the groups, and tells of each group whether it still fails."""
    had_unrepeated = False
    for crash in sorted(files_in(crashes), key=lambda path: path.stat().st_size):
        report = replay(tools, crash)
        # What was only slow, and is not now, met a loaded machine.
        if report or not crash.name.startswith(("timeout-", "slow-unit-")):
            add_to_group(tools, groups, crash, report)
            had_unrepeated |= not report
        crash.unlink()

    findings = []
    for folder in sorted(path.parent for path in groups.glob("*/input")):
        cause = (folder / "cause.txt").read_text().strip()
        inputs = [folder / "input", *files_in(folder / "others")]
        fails = any(replay(tools, path) for path in inputs)
        findings.append(Finding(folder, cause,
                                not fails and not (had_unrepeated and cause == UNREPEATED)))
    return findings
