"""`ncs-conform run`: verdicts, selection, the record, TAP and the command line."""

import json
import os
import pty
import resource
import shlex
import shutil
import subprocess

from support import ROOT, run
from toy import CONFORM, ToyTest, adapter

TYPE_ERROR = 'reply {"value":null,"error":{"phase":"run","kind":"Type","message":"bad 7","line":3,"column":5}}'

# The verdict, then the case's lines.
JUDGEMENTS = [
    ("pass", "@ out: a", "@ out:", '@ out-json: " b\\u0000"', r"@ out-match: \d+",
     r'reply {"output":["a\n"," b\u0000","12"]}'),
    ("wrong-output", "@ out: a", "print a", "print b"),
    ("wrong-output", "@ out: a", "@ out: b", "print a"),
    ("wrong-output", "@ out: a", r'reply {"output":["a\u0000"]}'),
    ("wrong-output", r"@ out-match: \d|x", "print 12"),
    ("wrong-output", "@ value: ()", "print unasked"),
    ("wrong-output", "@ error: Type", "print unasked", "error Type"),
    ("pass", "@ value: 3", "@ kind: Unit", "value 3"),
    ("wrong-value", "@ value: 3", "value 30"),
    ("wrong-value", "@ value: 3", "@ kind: Int", "value 3"),
    ("unexpected-error", "@ out: a", "print a", "error Type"),
    ("unexpected-error", "@ expect: success", "error Type"),
    ("missing-error", "@ error: *"),
    ("pass", "@ error: Overflow | Type", "@ phase: run", r"@ message: d \d", "@ at: 3:5", TYPE_ERROR),
    ("pass", "@ error: *", "@ at: 3", TYPE_ERROR),
    ("wrong-error", "@ error: Overflow", TYPE_ERROR),
    ("wrong-phase", "@ error: *", "@ phase: parse", TYPE_ERROR),
    ("wrong-message", "@ error: *", "@ message: ^7", TYPE_ERROR),
    ("wrong-position", "@ error: *", "@ at: 3:4", TYPE_ERROR),
    ("wrong-position", "@ error: *", "@ at: 2", TYPE_ERROR),
    ("pass", "@ warning: W1", "@ warning: W2", 'reply {"warnings":["W2","W1","W2"]}'),
    ("pass", "@ value: ()", 'reply {"warnings":["W1"]}'),
    ("wrong-warnings", "@ warning: none", 'reply {"warnings":["W1"]}'),
    ("wrong-warnings", "@ warning: W1"),
    ("pass", "@ effect: f(1)", "@ effect: g()", 'reply {"effects":["f(1)","g()"]}'),
    ("wrong-effects", "@ effect: f(1)", "@ effect: g()", 'reply {"effects":["g()","f(1)"]}'),
    ("wrong-effects", "@ value: ()", 'reply {"effects":["f(1)"]}'),
    ("pass", "@ expect: orderly", "print a", 'reply {"effects":["f(1)"]}', "error Type"),
    ("wrong-effects", "@ expect: orderly", "@ effect: none", 'reply {"effects":["f(1)"]}'),
    ("pass", "@ live-bytes: 8", 'reply {"live_bytes":8}'),
    ("pass", "@ value: ()", 'reply {"live_bytes":8}'),
    ("leak", "@ live-bytes: 0", 'reply {"live_bytes":1}'),
    ("skip", "@ live-bytes: 0"),
    ("skip", "@ value: ()", "@ limit: depth=3"),
    ("skip", "@ kind: Int", 'reply {"value_kind":null}'),
]


class VerdictTest(ToyTest):
    def test_expectations(self):
        for index, (_, *lines) in enumerate(JUDGEMENTS):
            self.case(f"c{index:02}", *lines)
        verdicts = self.verdicts(status=1)
        for index, (verdict, *lines) in enumerate(JUDGEMENTS):
            self.assertEqual(verdicts[f"c{index:02}"], verdict, lines)

    def test_request_carries_what_the_case_says(self):
        self.case("a", "@ limit: steps=5", "@ grant: fs=/a b", "@ grant: net=80", '@ grant: id="80"',
                  "@ grant: time", '@ host: f needs fs returns "x y"', '@ host: g fails "no"',
                  '@ out: "new"', '@ out: {"steps":5}',
                  '@ out: [{"name":"fs","scope":"/a b"},{"name":"net","scope":80},'
                  '{"name":"id","scope":"80"},{"name":"time"}]',
                  '@ out: [{"call":"f","needs":"fs","returns":"x y"},{"call":"g","fails":"no"}]',
                  "echo profile", "echo limits", "echo grants", "echo host")
        self.case("b", r'@ out: "\n\necho source\n\necho limits\n"', "echo source", "@ out: absent",
                  "echo limits")
        self.run_cases(status=0)

    def test_advisory_failure_is_shown_and_fails_only_a_strict_run(self):
        self.failing("a", rule="basic taste")
        self.implementation = ["--adapter", adapter(profiles=["old"])]
        self.assertIn("ADVISORY a.toy [old] wrong-value (security warning)",
                      self.run_cases(status=0).stdout)
        self.run_cases("--strict", status=1)

    def test_profiles_come_from_claims_rules_and_lines(self):
        self.case("both", '@[new] out: "new"', '@[old] out: "old"', "echo profile")
        self.passing("new-only", rule="basic novelty")
        self.case("old-only", "@ profile: old", "@ value: ()")

        def runs(*arguments):
            self.results(*arguments, status=0)
            return [(result["case"], result["profile"]) for result in self.record["results"]]

        self.assertEqual(runs(), [("both.toy", "new"), ("new-only.toy", "new")])
        self.assertEqual(runs("--profile", "old"), [("both.toy", "old"), ("old-only.toy", "old")])
        self.assertIn("does not claim the profile old", self.done.stderr)
        self.implementation = ["--adapter", adapter(profiles=["old", "new", "future"])]
        self.assertEqual(len(runs()), 4)

    def test_skip_is_counted_and_shown_never_passed(self):
        self.case("a", "@ grant: fs", "@ limit: memory=9", "@ value: ()")
        self.implementation = ["--adapter", adapter(features=[])]
        self.passing("b")
        self.results(status=0)
        summary = self.record["summary"]
        self.assertEqual((summary["passed"], summary["skipped"]), (1, 1))
        self.assertIn("1 skipped, since the implementation does not claim: memory, effects",
                      self.done.stdout)

    def test_a_run_of_skips_alone_passes_in_no_report(self):
        self.case("a", "@ limit: memory=9", "@ value: ()")
        self.implementation = ["--adapter", adapter(features=[])]
        known = self.write("known.txt", "a.toy new crash # a reason to keep\n")
        self.results("--junit", "junit.xml", status=2)
        self.assertIn("nothing was tested", self.done.stderr)
        self.assertIn("FAILED: 0 of 1 passed, 1 skipped", self.done.stdout)
        self.assertFalse(self.record["summary"]["ok"])
        self.assertIn('errors="1"', (self.dir / "junit.xml").read_text())
        tap = self.write("run.tap", run(CONFORM, "report", self.dir / "run.json", "--tap").stdout)
        self.assertIn("Every case was skipped", tap.read_text())
        self.assertNotEqual(run("prove", "--exec", "cat", tap).returncode, 0)
        self.run_cases("--baseline", known, "--update-baseline", status=2)
        self.assertIn("a reason to keep", known.read_text())

    def test_a_report_replaces_no_case_baseline_or_other_report(self):
        self.passing("a")
        self.write("known.txt", "format 1\n")
        for words, flags in [("is a script", ["--junit", "toy/a.toy"]),
                             ("both name", ["--baseline", "known.txt", "--json", "./known.txt"]),
                             ("both name", ["--json", "new", "--html", "new"]),
                             ("takes a file", ["--json", "-"])]:
            self.assert_refused(self.run_cases(*flags), words)
        self.run_cases("--json", "/dev/null", "--junit", "/dev/null", "--baseline", "known.txt", status=0)

    def test_order_does_not_depend_on_timing(self):
        for index in range(12):
            self.case(f"c{index:02}", "@ value: 1", f"sleep {(12 - index) * 5}", f"value {index}")
        serial, parallel = (self.run_cases("--tap", "--jobs", jobs).stdout for jobs in (1, 4))
        self.assertEqual(serial, parallel)
        self.assertIn("\nok 2 - c01.toy [new]\nnot ok 3 - c02.toy [new]\n", serial)

    def test_more_cases_than_the_window_holds(self):
        for index in range(1300):
            self.case(f"c{index:04}", f"@ value: {index}", f"value {index}")
        self.implementation = ["--adapter", adapter(pipeline=True)]
        self.assertIn("OK: 1300 of 1300 passed", self.run_cases(status=0).stdout)


class SelectionTest(ToyTest):
    def setUp(self):
        super().setUp()
        self.passing("one/a")
        self.passing("one/b", rule="novelty")
        self.passing("two/a")

    def test_paths_filters_and_rules(self):
        self.write("my cases/é.toy", "%@ out: hi\nprint hi\n")
        selections = {
            ("one",): ["one/a", "one/b"],
            ("toy/two/../one/a.toy", self.dir / "toy/one/a.toy", "two/"): ["one/a", "two/a"],
            ("./my cases",): ["my cases/é"],
            ("--filter", r"/a\."): ["one/a", "two/a"],
            ("--rule", "novelty"): ["one/b"],
        }
        for arguments, names in selections.items():
            self.results(*arguments, status=0)
            self.assertEqual([result["case"] for result in self.record["results"]],
                             [name + ".toy" for name in names])

    def test_selecting_nothing_is_an_error(self):
        (self.dir / "empty").mkdir()
        self.assert_refused(self.run_cases("--filter", "absent"), "no case selected")
        self.assert_refused(self.run_cases("one", "empty"), "no case selected")
        self.assert_refused(self.run_cases("one", "absent"), "absent: no such file")
        self.assert_refused(self.run_cases("one/b.toy", "--profile", "old"), "no case selected")

    def test_every_malformed_case_is_named_and_no_record_is_written(self):
        self.case("one/typo", "@ vaule: 1")
        self.case("two/idle", "print hi")
        done = self.run_cases("--tap", "--json", "run.json")
        self.assert_refused(done, "typo.toy:2: unknown directive 'vaule'; did you mean 'value'?",
                            "idle.toy:1: the case expects nothing")
        self.assertIn("Bail out!", done.stdout)
        self.assertEqual(os.listdir(self.dir), ["toy"])


class ReportTest(ToyTest):
    def test_failure_shows_its_rule_and_a_command_that_repeats_it(self):
        self.passing("area/fine")
        self.case("area/it's $odd", "@ about: adding", "@ value: 1", "value 2")
        result = self.results(status=1)["area/it's $odd"]
        for words in ("adding", "basic (book 1.2, book 3)", "Things work.", 'expected "1"',
                      'actual   "2"', result["repeat"], "FAILED: 1 of 2 passed, 1 failed"):
            self.assertIn(words, self.done.stdout)
        self.assertRegex(self.done.stdout, r"\narea +2 +1 +1 +0 +0 +0\n")
        self.assertIn("FAILED: 0 of 1 passed", run("sh", "-c", result["repeat"], cwd=self.dir).stdout)

    def test_record_stands_alone(self):
        path = self.case("area/a", "@ out-match: h.", "@ value: ()", "print hi", rule="taste")
        result = self.results(status=0)["area/a"]
        self.assertEqual((self.record["format"], self.record["version"]), ("ncs-conform-run", 1))
        self.assertEqual(self.record["implementation"]["name"], "mock")
        self.assertEqual(self.record["rules"][result["rules"][0]], {
            "text": "Things are nice.", "sections": ["rulings"], "tags": ["security"],
            "levels": {"new": "required", "old": "advisory"}})
        self.assertEqual((result["source"], result["file"]), (path.read_text(), "toy/area/a.toy"))
        self.assertEqual(result["expected"],
                         {"status": "value", "output": [{"match": "h."}], "effects": [], "value": "()"})
        self.assertEqual(result["outcome"]["output"], ["hi"])

    def test_long_output_is_clipped_but_the_difference_is_kept(self):
        same = "é" * 5000
        self.case("a", *["@ out: x"] * 300, f"@ out: {same}A", *["print x"] * 300, f"print {same}B")
        result = self.results(status=1)["a"]
        self.assertTrue(result["outcome"]["clipped"])
        [mismatch] = result["mismatches"]
        self.assertEqual(mismatch["what"], "output line 301")
        self.assertRegex(mismatch["actual"], r'^\.\.\."é{20}B"$')

    def test_names_and_output_cannot_change_tap_or_the_terminal(self):
        names = ["a # TODO x", "b # SKIP", "c\nok 99 - forged", "d\\# TODO", "e\x1b[2J\udcff"]
        hostile = json.dumps({"output": ["\x1b[2J\u202e\r\x85 # TODO\nok 98\nBail out!\n..."]})
        for name in names:
            self.case(name, "@ about: # TODO", "@ value: ()", f"reply {hostile}")
        self.case("f", "@ value: ()", "stderr ok 97", "stderr ...", "stderr \x1b[2J", "crash")
        self.passing("g # SKIP")
        self.case("h", "@ limit: depth=1", "@ value: ()")
        self.implementation = ["--adapter", adapter(name="x\nok 96", version="\x1b[2J")]
        self.results("--tap", status=1)
        tap = self.write("run.tap", self.done.stdout)
        proved = run("prove", "--exec", "cat", tap).stdout
        self.assertIn("Tests: 8 Failed: 6", proved)
        self.assertIn("less 1 skipped subtest: 1 okay", proved)
        self.assertNotIn("Parse errors", proved)
        for text in (self.done.stdout, self.run_cases("--verbose").stdout):
            self.assertNotRegex(text, "[\x1b\u202e\r\x85\udcff]")

    def test_prove_accepts_advisory_failures(self):
        self.failing("a", rule="taste")
        self.passing("b")
        tap = self.write("run.tap", self.run_cases("--tap", "--profile", "old", status=0).stdout)
        self.assertEqual(run("prove", "--exec", "cat", tap).returncode, 0)

    def test_failed_write_is_an_error_and_keeps_the_old_file(self):
        self.passing("a")
        self.assert_refused(self.run_cases("--json", "/dev/full"), "No space left")
        old = self.write("out/run.json", "old")
        done = self.run_cases("--json", old,
                              preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99)))
        self.assert_refused(done, "run.json: cannot write")
        self.assertEqual((os.listdir(old.parent), old.read_text()), (["run.json"], "old"))
        done = run("sh", "-c", '"$@" >/dev/full', "sh", CONFORM, "run", "--suite", "toy",
                   *self.implementation, cwd=self.dir)
        self.assert_refused(done, "cannot write to standard output")

    def on_terminal(self, **environment):
        leader, follower = pty.openpty()
        self.addCleanup(os.close, leader)
        subprocess.run([CONFORM, "run", "--suite", "toy", *self.implementation], cwd=self.dir,
                       stdout=follower, stderr=follower, env={"TERM": "xterm"} | environment,
                       check=True)
        os.close(follower)
        shown = b""
        while b" s)" not in shown:
            shown += os.read(leader, 4096)
        return shown.decode()

    def test_terminal_gets_progress_and_colour_unless_told_not_to(self):
        self.passing("a")
        self.assertRegex(self.on_terminal(), r"(?s)\r1 of 1 cases.*\x1b\[32mOK")
        self.assertNotIn("\x1b", self.on_terminal(NO_COLOR="1"))


class CommandLineTest(ToyTest):
    def test_every_command_has_help_with_an_example(self):
        listing = run(CONFORM, "--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
        names = [line.split()[0] for line in listing.splitlines()]
        self.assertIn("doctor", names)
        for name in names:
            done = run(CONFORM, name, "--help")
            self.assertEqual(done.returncode, 0)
            self.assertRegex(done.stdout, rf"(?s)Examples?:\n.*ncs-conform {name}")

    def test_a_misspelt_area_or_case_gets_the_nearest(self):
        self.passing("loops/first")
        self.assert_refused(self.run_cases("lopos"), "did you mean 'loops'?")
        self.assert_refused(self.run_cases("loops/frist.toy"), "did you mean 'loops/first.toy'?")

    def test_mistakes_are_named(self):
        self.passing("a")
        self.assert_refused(run(CONFORM, "rnu"), "did you mean 'run'?")
        mistakes = {
            "--baselin x": "did you mean '--baseline'?",
            "-tap": "did you mean '--tap'?",
            "--profile nwe": "did you mean 'new'?",
            "--suite ncscrpt": "did you mean 'ncscript'?",
            "--impl ncs-rn": "did you mean 'ncs-run'?",
            "--rule basci": "did you mean 'basic'?",
            "--jobs 0": "from 1 to 256",
            "--jobs=two": "whole number",
            "--timeout nan": "seconds above 0",
            "--tap=yes": "takes no value",
            "--json": "needs a value",
            "--filter (": "bad pattern",
            "--adapter a --adapter b": "one implementation",
            "--adapter a --command b": "--command goes with --impl",
            "--adapter \"'open\"": "quote is not closed",
            "--adapter 'run {file}'": "INI file",
            "--update-baseline": "needs --baseline",
            "": "no default implementation",
        }
        for arguments, words in mistakes.items():
            self.assert_refused(self.conform("run", *shlex.split(arguments)), words)

    def test_adapter_command_never_reaches_a_shell(self):
        self.passing("a")
        self.implementation = ["--adapter", adapter() + " ; touch made $(touch made) > made"]
        self.run_cases(status=0)
        self.assertFalse((self.dir / "made").exists())

    def test_installed_copy_finds_its_own_data_from_anywhere(self):
        share = self.dir / "pre fix/share/ncs-conform"
        self.passing("a")
        shutil.copytree(self.dir / "toy", share / "spec-tests/plaything")
        self.write(share / "adapters/mine.ini",
                   f"[implementation]\nkind = adapter\nsuite = plaything\ncommand = {adapter()}\n")
        installed = self.write("pre fix/bin/ncs-conform", CONFORM.read_bytes())
        installed.chmod(0o755)
        (self.dir / "link").symlink_to(installed)
        done = run(self.dir / "link", "run", "--impl", "mine", cwd="/")
        self.assertIn("OK: 1 of 1 passed", done.stdout, done.stderr)

    def test_make_passes_its_variables_unchanged(self):
        command = "./my adapter 'x' $HOME"
        done = run("make", "--dry-run", "conform", "MAKE=:", f"ADAPTER={command}", "FILTER=a$|b",
                   "STRICT=1", cwd=ROOT, env=os.environ | {"PROFILE": "from-environment"})
        words = shlex.split(done.stdout[done.stdout.index("scripts/conform"):])
        self.assertEqual(words[3:], ["--adapter", command, "--strict", "--filter", "a$|b"])
