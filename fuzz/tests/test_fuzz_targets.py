"""The real targets: the committed corpus passes, and each engine runs."""

import re

from support import PLAIN_BIN, ROOT, ScratchTest, run

TARGETS = ["parser", "eval", "json", "gate", "readers"]


def libfuzzer(target):
    return PLAIN_BIN / "fuzz/libfuzzer" / f"fuzz-{target}"


class Targets(ScratchTest):
    def test_every_committed_input_passes(self):
        for target in TARGETS:
            with self.subTest(target):
                inputs = sorted((ROOT / "corpus" / target).glob("*/*"))
                result = run(libfuzzer(target), *inputs, "-runs=1", cwd=self.dir)
                self.assertEqual(result.returncode, 0, result.stderr[-4000:])
                self.assertEqual(result.stderr.count("\nExecuted "), len(inputs))
                self.assertGreater(len(inputs), 10)

    def test_the_mutator_takes_each_target_past_its_first_checks(self):
        for target in TARGETS:
            with self.subTest(target):
                grammar = ROOT / "fuzz/targets" / f"{target}.ebnf"
                settings = [f"NCS_MUTATOR_GRAMMAR={grammar}"] if grammar.exists() else []
                result = run("env", *settings, libfuzzer(target), "-seed=1", "-runs=400",
                             "-max_len=512", cwd=self.dir)
                self.assertEqual(result.returncode, 0, result.stderr[-4000:])
                edges = [int(count) for count in re.findall(r" cov: (\d+)", result.stderr)]
                self.assertGreater(edges[-1], edges[0] + 100)

    def campaign(self, engine):
        result = run(ROOT / "scripts/fuzz.py", "run", "json", "--engine", engine, "--time", 1,
                     "--clock", "cpu", "--build", PLAIN_BIN, "--out", self.dir / "out", timeout=600)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        _, executions, _, _, inputs, lines, _, findings = result.stdout.split("\n")[1].split()
        self.assertGreater(int(executions.replace(",", "")), int(inputs))
        self.assertGreater(float(lines.rstrip("%")), 70)
        self.assertEqual(findings, "0")
        self.assertIn("json_parse.c", (self.dir / "out/json/coverage.txt").read_text())

    def test_a_libfuzzer_campaign(self):
        self.campaign("libfuzzer")

    def test_an_afl_campaign_loads_the_mutator(self):
        self.campaign("afl")
        log = (self.dir / "out/json/last-run/job-0.log").read_text(errors="replace")
        self.assertRegex(log, "ncs-mutator-afl.so' installed successfully")

    def test_the_export_runs_away_from_the_checkout(self):
        out = self.dir / "service"
        result = run(ROOT / "scripts/fuzz.py", "export", "readers", "--out", out,
                     "--build", PLAIN_BIN / "fuzz/libfuzzer")
        self.assertEqual(result.returncode, 0, result.stderr)
        for suffix in (".dict", ".options", "_seed_corpus.zip"):
            self.assertTrue((out / f"fuzz-readers{suffix}").stat().st_size)
        case = self.write("case", "//@ out: 1\n")
        self.assertEqual(run(out / "fuzz-readers", case, cwd=out).returncode, 0)
        # It is the copy of the suite that is read.
        (out / "fuzz-readers-suite/suite.ini").unlink()
        self.assertIn("oracle set-up", run(out / "fuzz-readers", case, cwd=out).stderr)

    def test_a_json_input_becomes_a_script_that_parses_it(self):
        documents = {"a": b'{"k\\n": "\\"%s\xc3\xa9"}\r\n', "b": b"1\0", "c": b"\xff"}
        for name, document in documents.items():
            self.write(f"json/seeds/{name}", document)
        run(ROOT / "scripts/fuzz.py", "scripts", "json", "--corpus", self.dir,
            "--out", self.dir / "out")
        printed = [run(PLAIN_BIN / "ncs", "run", "--profile", "compat", script).stdout
                   for script in sorted(self.dir.glob("out/*"))]
        self.assertEqual(printed, ['{"k\\n":"\\"%sé"}\n', "malformed\n"])
