"""ncScript's hostile families mean what they say, and the reference survives a sample of them."""

import json
import shlex
import sys

from support import BIN, PLAIN_BIN, ScratchTest, run

CONFORM = PLAIN_BIN / "ncs-conform"
# An adapter that answers as the reference would with its gate wide open.
OPEN_GATE = f"""
import json, subprocess, sys
reference = subprocess.Popen([{str(PLAIN_BIN / "ncs")!r}, "serve"], stdin=-1, stdout=-1, text=True)
for request in map(json.loads, sys.stdin):
    request["grants"] = [{{"name": entry["needs"]}} for entry in request.get("host", [])]
    print(json.dumps(request), file=reference.stdin, flush=True)
    print(reference.stdout.readline(), end="", flush=True)
"""


class Families(ScratchTest):
    def stress(self, *arguments, status=0):
        done = run(CONFORM, "stress", "--strict", *arguments, "--out", self.dir / "out", timeout=900)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return json.loads((self.dir / "out/stress.json").read_text())

    def test_small_members_give_their_stated_results(self):
        record = self.stress("--budgets", "steps", "--size", "1")
        self.assertGreater(record["checks"]["result"]["checked"], 800)

    def test_each_spelling_reaches_a_host_whose_gate_is_open(self):
        adapter = shlex.join([sys.executable, "-ISB", str(self.write("open.py", OPEN_GATE))])
        record = self.stress("--adapter", adapter, "--budgets", "steps", "--size", "1", "--profile",
                             "v1", "--filter", "^(outside|traversal|disguised|other)-", status=1)
        self.assertEqual(record["checks"]["grant"]["required"] + record["checks"]["grant"]["advisory"],
                         record["trials"])

    def test_flat_chains_of_ten_thousand_terms_run(self):
        for family in ("chain-sums", "chain-ands", "chain-methods", "chain-else-ifs"):
            script = run(CONFORM, "stress", "--print", family, "--size", "10000").stdout
            case = self.write("chain.ncs", script.replace("//@ expect: orderly", "//@ value: 7")
                              .replace(" deadline_ms=100", "").replace("//@ profile: v1\n", ""))
            done = run(CONFORM, "run", case)
            self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def test_the_sanitized_reference_survives_a_sample(self):
        record = self.stress("--adapter", shlex.join([str(BIN / "ncs"), "serve"]), "--quick",
                             "--slack", "20", "--count", "150")
        self.assertGreater(record["runs"], 1000)
