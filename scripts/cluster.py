#!/usr/bin/env python3
"""Runs a differential, stress or fuzz campaign as a Slurm job array, and retries lost shards.

The checkout and DIR must be on a file system that the nodes share. After an interruption the same
command goes on. Exit status: 0 nothing found; 1 something found; 2 the job could not be done.
"""

import argparse
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = """examples:
  scripts/cluster.py diff --shards 32 --out campaign -- --adapter ./mine --count 10000000
  scripts/cluster.py stress --shards 8 --out stress -- --adapter ./mine --count 80000
  scripts/cluster.py fuzz --shards 16 --sbatch=--time=70 --out fuzzing -- TARGET=json TIME=3600
"""


class Trouble(Exception):
    """The campaign cannot go on."""


def say(words: str) -> None:
    print(f"cluster: {words}", file=sys.stderr, flush=True)


def call(*command: str) -> str:
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise Trouble(f"{command[0]} failed: {result.stderr.strip()}")
    return result.stdout.strip()


@dataclass
class Campaign:
    kind: str
    shards: int
    seed: int
    arguments: list[str]
    out: Path
    harness: Path

    def claim_folder(self) -> None:
        """Finished shards are not run again, so they must be of this very campaign."""
        settings = {"format": 1, "kind": self.kind, "shards": self.shards, "seed": self.seed,
                    "arguments": self.arguments}
        path = self.out / "cluster.json"
        (self.out / "logs").mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.write_text(json.dumps(settings) + "\n")
        try:
            stored = json.loads(path.read_text())
            version = int(stored["format"])
        except (ValueError, KeyError, TypeError) as error:
            raise Trouble(f"{path} is damaged: {error}") from error
        if version > 1:
            raise Trouble(f"{path}: format {version} is newer than this script, which reads 1")
        if stored != settings:
            raise Trouble(f"{self.out} holds another campaign; name another folder")

    def marker(self, shard: int) -> Path:
        return self.out / f"shard-{shard}.done"

    def unfinished(self) -> list[int]:
        # Listing the folder also refreshes what a network file system has cached of it.
        present = set(self.out.iterdir())
        return [shard for shard in range(1, self.shards + 1) if self.marker(shard) not in present]

    def submit(self, shards: list[int], sbatch_options: list[str]) -> str:
        array = f"1-{self.shards}" if len(shards) == self.shards else ",".join(map(str, shards))
        logs = str(self.out / "logs").replace("%", "%%")
        answer = call(
            "sbatch", "--parsable", f"--job-name=ncs-{self.kind}", f"--array={array}",
            f"--output={logs}/shard-%a.%A.log", *sbatch_options, str(ROOT / "scripts/cluster-task"),
            self.kind, str(ROOT if self.kind == "fuzz" else self.harness), str(self.out),
            str(self.shards), str(self.seed), *self.arguments)
        return answer.split(";")[0]

    def conclude(self) -> int:
        folders = [str(self.out / f"shard-{shard}") for shard in range(1, self.shards + 1)]
        if self.kind != "fuzz":
            merge = [str(self.harness), "merge", *folders, "--out", str(self.out / "merged")]
            merge += ["--strict"] if "--strict" in self.arguments else []
            return subprocess.run(merge, check=False).returncode
        failed = [folder for shard, folder in enumerate(folders, 1)
                  if self.marker(shard).read_text().strip() != "0"]
        print(f"{len(failed)} of {self.shards} shards found something", *failed, sep="\n  ")
        return 1 if failed else 0


def is_queued(job: str) -> bool:
    # Asking by job fails once Slurm has forgotten it, which could not be told from an outage.
    return job in call("squeue", "--noheader", "--me", "--format=%F").split()


def wait_for(job: str, poll_seconds: float) -> None:
    failures = 0
    while True:
        try:
            if not is_queued(job):
                return
            failures = 0
        except Trouble:
            failures += 1
            if failures == 10:
                raise
        time.sleep(poll_seconds)


def run_shards(campaign: Campaign, options: argparse.Namespace) -> None:
    # If this script was killed, its last job may still be running.
    job_file = campaign.out / "job"
    if job_file.exists():
        wait_for(job_file.read_text().strip(), options.poll)

    for attempt in range(options.retries + 1):
        shards = campaign.unfinished()
        if not shards:
            return
        job = campaign.submit(shards, options.sbatch)
        try:
            job_file.write_text(job + "\n")
            what = f"retrying lost shards {shards}" if attempt else f"{len(shards)} shards"
            say(f"job {job}: {what}")
            wait_for(job, options.poll)
        except KeyboardInterrupt:
            call("scancel", job)
            raise
    if lost := campaign.unfinished():
        raise Trouble(f"shards {lost} did not finish; see {campaign.out / 'logs'}")


def parse_options(argv: list[str]) -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=EXAMPLES, formatter_class=argparse.RawDescriptionHelpFormatter,
        usage="%(prog)s {diff,stress,fuzz} --shards N --out DIR [OPTION...] -- ARGUMENT...")
    parser.add_argument("kind", choices=["diff", "stress", "fuzz"])
    parser.add_argument("--shards", type=int, required=True, metavar="N", help="tasks in the array")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="for all results")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="default 1")
    parser.add_argument("--retries", type=int, default=2, metavar="N",
                        help="how often a lost shard is submitted again (default 2)")
    parser.add_argument("--sbatch", action="append", default=[], metavar="OPTION",
                        help="an option for sbatch, as in --sbatch=--partition=long")
    parser.add_argument("--poll", type=float, default=10, metavar="SECONDS",
                        help="between looks at the queue (default 10)")
    parser.add_argument("--harness", type=Path, default=ROOT / "build/ncs-conform", metavar="FILE",
                        help="ncs-conform as the nodes see it (default: the checkout's)")
    split = argv.index("--") if "--" in argv else len(argv)
    options = parser.parse_args(argv[:split])
    if options.shards < 1 or options.seed < 0 or options.retries < 0 or options.poll <= 0:
        parser.error("--shards and --poll must be above 0, and --seed and --retries 0 or more")
    arguments = argv[split + 1:]
    for argument in arguments:
        if argument.split("=")[0] in ("--seed", "--shard", "--out", "SEED", "OUT"):
            parser.error(f"{argument} is set for each shard; use --seed, --shards or --out before --")
    return options, arguments


def prepare(campaign: Campaign) -> None:
    if not shutil.which("sbatch"):
        raise Trouble("sbatch is not installed; run this on a Slurm login node")
    if campaign.kind == "fuzz":
        # Built once here, or the tasks would race to build in the shared checkout.
        call("make", "-C", str(ROOT), "fuzzers", *campaign.arguments)
    elif not os.access(campaign.harness, os.X_OK):
        raise Trouble(f"{campaign.harness} is missing; run make first")
    campaign.claim_folder()


def main() -> int:
    options, arguments = parse_options(sys.argv[1:])
    campaign = Campaign(options.kind, options.shards, options.seed, arguments,
                        options.out.resolve(), options.harness.resolve())
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        prepare(campaign)
        run_shards(campaign, options)
        return campaign.conclude()
    except (Trouble, OSError) as error:
        say(str(error))
    except KeyboardInterrupt:
        say("interrupted; the same command goes on from here")
    return 2


if __name__ == "__main__":
    sys.exit(main())
