"""scripts/cluster.py on a real Slurm. `make test-cluster` runs this; `make test` does not."""

import atexit
import json
import shlex
import signal
import subprocess
import tempfile
from pathlib import Path

from private_slurm import PrivateSlurm, wait_until
from support import PLAIN_BIN, ROOT, ScratchTest, run

HARNESS = PLAIN_BIN / "ncs-conform"
SERVE = shlex.join([str(PLAIN_BIN / "ncs"), "serve"])


class Cluster(ScratchTest):
    @classmethod
    def setUpClass(cls):
        # An interrupted run skips its cleanups, and must not leave daemons or jobs behind.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.slurm = PrivateSlurm(Path(scratch.name))
        cls.addClassCleanup(cls.slurm.stop)
        atexit.register(cls.slurm.stop)
        cls.slurm.start()

    def command(self, kind, shards, *arguments):
        return [str(word) for word in [ROOT / "scripts/cluster.py", kind, "--shards", shards, "--out",
                                       "out dir", "--poll", "0.3", "--harness", HARNESS, *arguments]]

    def cluster(self, *arguments, status):
        result = run(*self.command(*arguments), cwd=self.dir, env=self.slurm.environment, timeout=900)
        logs = "".join(log.read_text() for log in self.dir.glob("out dir/logs/*"))
        self.assertEqual(result.returncode, status, result.stdout + result.stderr + logs)
        return result

    def adapter(self, script):
        self.write("adapter", f"#!/bin/sh\n{script}\n").chmod(0o755)
        return ["--adapter", "./adapter"]

    def test_the_daemons_listen_on_loopback_only(self):
        self.assertEqual(self.slurm.listening_addresses(), [self.slurm.address] * 2)

    def test_a_cancelled_shard_is_retried_and_the_merge_equals_one_run(self):
        # The first attempt at shard 2 gets stuck, and the test cancels it as a lost node would.
        campaign = [*self.adapter(f"""
            if [ "${{SLURM_ARRAY_TASK_ID:-}}" = 2 ] && mkdir stuck 2>/dev/null; then
                echo "$SLURM_ARRAY_JOB_ID"_2 >stuck/new && mv stuck/new stuck/job && sleep 600
            fi
            sed -u s/math::max/math::min/g | {SERVE}"""),
            "--count", "1500", "--profile", "compat", "--timeout", "600"]
        with subprocess.Popen(self.command("diff", 3, "--", *campaign), cwd=self.dir, text=True,
                              env=self.slurm.environment, stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE) as process:
            try:
                wait_until((self.dir / "stuck/job").exists, "shard 2")
                self.slurm.ask("scancel", (self.dir / "stuck/job").read_text().strip())
                messages = process.communicate(timeout=600)[1]
            finally:
                process.terminate()
        self.assertEqual(process.returncode, 1, messages)
        self.assertIn("retrying lost shards [2]", messages)

        self.assertEqual(run(HARNESS, "diff", *campaign, "--out", "one", cwd=self.dir).returncode, 1)
        merged, one = (json.loads((self.dir / name / "summary.json").read_text())
                       for name in ("out dir/merged", "one"))
        self.assertEqual(merged, one)
        self.assertNotIn("job", self.cluster("diff", 3, "--", *campaign, status=1).stderr)

    def test_a_shard_that_keeps_failing_is_given_up(self):
        arguments = ["--retries", "1", "--", *self.adapter("exit 1"), "--count", "10"]
        result = self.cluster("diff", 1, *arguments, status=2)
        self.assertIn("shards [1] did not finish", result.stderr)
        self.assertEqual(len(list(self.dir.glob("out dir/logs/*"))), 2)
        self.assertIn("another campaign", self.cluster("diff", 2, *arguments, status=2).stderr)

    def test_a_stress_campaign(self):
        self.cluster("stress", 2, "--", "--count", "10", status=0)
        self.assertEqual(run(HARNESS, "stress", "--count", "10", "--out", "one", cwd=self.dir).returncode, 0)
        merged, one = (json.loads((self.dir / name / "stress.json").read_text())
                       for name in ("out dir/merged", "one"))
        self.assertGreater(one["runs"], 0)
        self.assertEqual((merged["runs"], merged["checks"]), (one["runs"], one["checks"]))

    def test_a_fuzz_campaign(self):
        result = self.cluster("fuzz", 2, "--", "TARGET=json", "TIME=2", "JOBS=1", status=0)
        self.assertIn("0 of 2 shards found something", result.stdout)
