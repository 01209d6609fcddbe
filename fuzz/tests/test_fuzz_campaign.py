"""scripts/fuzz.py on a toy target with two bugs, which stands in for `json`."""

import json
import signal
import subprocess
import tempfile
import time
from pathlib import Path

from support import PLAIN_BIN, ROOT, ScratchTest, run

TOY = r"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void overflow(size_t size) { char *volatile block = malloc(size); block[size] = 0; }
int LLVMFuzzerTestOneInput(const char *data, size_t size) {
    const char *bugs = getenv("TOY_BUGS") ? getenv("TOY_BUGS") : "";
    for (size_t i = 0; i < size; i++) {
        if (data[i] == '@' && strchr(bugs, '@')) { fputs("oracle no-at: found\n", stderr); abort(); }
        if (data[i] == '~' && strchr(bugs, '~')) overflow(size);
    }
    return 0;
}
"""


class Campaign(ScratchTest):
    @classmethod
    def setUpClass(cls):
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.build = Path(scratch.name)
        (cls.build / "toy.c").write_text(TOY)
        for kind, compiler in (("libfuzzer", "clang"), ("afl", "afl-clang-fast")):
            program = cls.build / "fuzz" / kind / "fuzz-json"
            program.parent.mkdir(parents=True)
            built = run(compiler, "-O0", "-g", "-fsanitize=fuzzer,address", "-fno-inline",
                        cls.build / "toy.c", "-o", program)
            assert built.returncode == 0, built.stderr
        (cls.build / "fuzz/coverage").symlink_to(PLAIN_BIN / "fuzz/coverage")

    def command(self, *options, bugs=""):
        return ["env", f"TOY_BUGS={bugs}", ROOT / "scripts/fuzz.py", "run", "json",
                "--build", self.build, "--corpus", self.dir / "corpus", "--out", self.dir / "out",
                "--seeds", "committed", "--mutator", "off", "--time", "0", *options]

    def fuzz(self, *options, bugs=""):
        return run(*self.command(*options, bugs=bugs), timeout=600)

    def committed(self):
        return {path.parent.name: path.read_bytes() for path in self.dir.glob("corpus/json/*/*")}

    def test_crashes_are_grouped_shrunk_and_kept_until_fixed(self):
        for name, text in {"a": "one @ sign", "b": "and @ another", "c": "a ~ tilde"}.items():
            self.write(f"corpus/json/seeds/{name}", text)
        before = self.committed()
        result = self.fuzz(bugs="@~")
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertIn("FOUND: oracle no-at\n", result.stdout)
        self.assertIn("FOUND: heap-buffer-overflow in overflow in LLVMFuzzer", result.stdout)
        self.assertEqual(result.stdout.count("FOUND"), 2)
        group = self.dir / "out/json/findings/no-at"
        self.assertRegex((group / "input").read_bytes(), b"(?s)^.?@.?$")
        self.assertEqual(len(list(group.glob("others/*"))), 2)
        self.assertEqual(self.committed(), before)

        result = self.fuzz("--minimise", bugs="~")
        self.assertEqual(result.returncode, 1, result.stderr)
        self.assertIn("fixed: oracle no-at", (self.dir / "out/summary.txt").read_text())
        self.assertEqual(self.committed()["regressions"], (group / "input").read_bytes())
        self.assertEqual(self.committed()["seeds"].count(b"~"), 0)
        self.assertEqual(self.fuzz().returncode, 0)

    def test_each_engine_finds_a_bug(self):
        for engine in ("libfuzzer", "afl"):
            with self.subTest(engine):
                result = self.fuzz("--engine", engine, "--time", 1, "--clock", "cpu",
                                   "--out", self.dir / engine, bugs="@")
                self.assertEqual(result.returncode, 1, result.stderr)
                self.assertIn("FOUND: oracle no-at", result.stdout)

    def test_an_interrupted_campaign_resumes(self):
        command = [str(word) for word in self.command("--time", 600, "--jobs", 2)]
        log = self.dir / "out/json/last-run/job-1.log"
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as first:
            while first.poll() is None and not (log.exists() and b"NEW" in log.read_bytes()):
                time.sleep(0.05)
            second = self.fuzz()
            first.send_signal(signal.SIGTERM)
            self.assertIn(b"interrupted", first.communicate()[1])
        self.assertIn("another run is using", second.stderr)
        self.assertEqual(first.returncode, 2)
        self.assertFalse((self.dir / "out/summary.txt").exists())

        result = self.fuzz()
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertRegex(result.stdout, r"json: [1-9][\d,]* executions .* in all runs")
        self.assertGreater(len(list(self.dir.glob("out/json/corpus/*"))), 1)

    def test_a_folder_that_is_not_ours_is_left_alone(self):
        self.write("out/notes", "mine")
        self.assertIn("holds other files", self.fuzz().stderr)
        for marker, message in (({"kind": "diff"}, "not the folder of a fuzzing campaign"),
                                ({"kind": "fuzz-campaign", "format": 2}, "has format 2")):
            self.write("out/campaign.json", json.dumps(marker))
            result = self.fuzz()
            self.assertEqual(result.returncode, 2)
            self.assertIn(message, result.stderr)
        self.assertEqual(len(list((self.dir / "out").iterdir())), 2)
