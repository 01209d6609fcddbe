"""Each check of `ncs-conform stress` against a mock that breaks it, and the campaign's folder."""

import json
import shlex
import shutil
import signal
import subprocess
import time
from xml.etree import ElementTree

from support import BIN, ROOT, ScratchTest, run

FRAGILE = ROOT / "diff/tests/fragile"
CONFORM = BIN / "ncs-conform"


def fragile(*flaws):
    command = ["/usr/bin/python3", "-ISB", str(FRAGILE / "fragile.py"), *flaws]
    return ["--adapter", shlex.join(command)]


class StressTest(ScratchTest):
    suite = FRAGILE

    def conform(self, *arguments, status):
        self.done = run(CONFORM, *arguments, cwd=self.dir)
        self.assertEqual(self.done.returncode, status, self.done.stdout + self.done.stderr)
        return self.done

    def record(self, out="out"):
        return json.loads((self.dir / out / "stress.json").read_text())

    def stress(self, flaws, *arguments, status=1, out="out"):
        self.conform("stress", "--suite", self.suite, *fragile(*flaws.split()), *arguments,
                     "--out", out, status=status)
        return self.record(out)

    def violation(self, flaws, subject, check, *arguments, status=1):
        """The one violation that the flaws cause in one family or case."""
        record = self.stress(flaws, "--only", subject, "--restart", *arguments, status=status)
        self.assertEqual([each["check"] for each in record["violations"]], [check])
        violation = record["violations"][0]
        self.assertEqual(violation["level"], "required" if status else "advisory")
        return violation

    def assert_case_tells_them_apart(self, violation):
        command = shlex.split(violation["run"].replace(" DIR/", " out/"))
        self.conform(*command[1:], status=1)
        self.conform("run", "--suite", self.suite, *fragile(), "--strict",
                     "out/" + violation["case"], status=0)

    def assert_command_repeats(self, violation):
        self.conform(*shlex.split(violation["repeat"])[1:], status=1)
        self.assertEqual(self.record("again")["violations"][0]["case"], violation["case"])


class Checks(StressTest):
    def test_a_sound_implementation_passes_every_check(self):
        record = self.stress("", "--strict", status=0)
        self.assertEqual((record["violations"], record["complete"]), ([], True))
        self.assertEqual(record["groups"], {"all": 7, "cases": 3})
        self.assertNotIn(0, [check["checked"] for check in record["checks"].values()])

    def test_a_crash_is_saved_at_its_smallest_size(self):
        violation = self.violation("crash", "nest", "survival")
        self.assertEqual((violation["size"], violation["budgets"]), (37, "tight"))
        self.assert_case_tells_them_apart(violation)
        self.assert_command_repeats(violation)

    def test_a_crash_whose_edge_shifts_gets_a_margin(self):
        self.assertIn(self.violation("crash shifting", "nest", "survival")["size"], (37, 38))

    def test_a_crash_without_a_budget_is_advisory(self):
        violation = self.violation("unbounded", "nest", "survival", status=0)
        self.assertEqual(violation["budgets"], "unset")
        self.assert_case_tells_them_apart(violation)
        self.stress("unbounded", "--only", "nest", "--quick", "--strict", status=0, out="quick")
        self.stress("unbounded", "--only", "nest", "--size", "37", "--strict", "--restart")
        violation = self.violation("unbounded no-depth", "nest", "survival", status=0)
        self.assertEqual(violation["budgets"], "tight")

    def test_a_death_after_the_answer_is_seen(self):
        violation = self.violation("afterwards", "nest", "survival")
        self.assertEqual(violation["size"], 37)
        self.assertIn("after its answer", violation["what"])

    def test_a_hang(self):
        violation = self.violation("hang", "grind", "time")
        self.assertEqual(violation["size"], 2)
        self.assert_case_tells_them_apart(violation)

    def test_one_slow_answer_is_no_violation(self):
        self.stress("hiccup", "--only", "grind", "--strict", status=0)
        self.assertTrue((self.dir / "hiccuped").exists())

    def test_memory_that_is_not_charged(self):
        violation = self.violation("hog", "hold", "resident", "--timeout", "60")
        self.assertEqual(violation["size"], 3)
        self.assertNotIn("run", violation)
        self.assertGreater(self.record()["budgets"]["tight"]["peak_bytes"], 90 << 20)
        self.stress("hog", "--only", "hold", "--budgets", "tight", "--slack", "4", status=0, out="b")

    def test_state_left_by_a_failed_run(self):
        self.assertIn("next script", self.violation("stale", "forever", "repeat")["what"])
        self.assert_command_repeats(self.violation("stale", "cases/busy.toy", "repeat"))

    def test_a_budget_error_that_is_swallowed_misnamed_or_follows_other_output(self):
        for flaw, limit in [("swallow", "steps=0 "), ("misname", "steps=0 "), ("disorder", "steps=3 ")]:
            with self.subTest(flaw):
                violation = self.violation(flaw, "cases/busy.toy", "budget")
                self.assertIn(limit, violation["limits"])
                self.conform(*shlex.split(violation["run"].replace(" DIR/", " out/"))[1:], status=1)
        self.assert_case_tells_them_apart(self.violation("swallow", "cases/busy.toy", "budget"))
        self.assert_case_tells_them_apart(self.violation("swallow", "forever", "budget"))

    def test_an_effect_without_its_grant(self):
        for flaw, subject in [("any-name", "cases/reader.toy"), ("name-prefix", "cases/reader.toy"),
                              ("no-scopes", "cases/reader.toy"), ("scope-prefix", "outside-sibling")]:
            with self.subTest(flaw):
                self.assert_case_tells_them_apart(self.violation(flaw, subject, "grant"))

    def test_live_bytes(self):
        self.assertIn("500 bytes", self.violation("leak", "cases/busy.toy", "release")["what"])
        self.assertEqual(self.violation("leak", "hold", "release")["size"], 2)
        self.stress("silent", "--only", "hold", "--restart", status=0)
        self.assertIn("NOT CHECKED: live bytes", self.done.stdout)

    def test_a_wrong_result_and_its_text_stays_text(self):
        violation = self.violation("wrong", "answer", "result", status=0)
        self.assertNotIn("\x1b", self.done.stdout)
        self.assertIn(r"\<b\>\|\`x\`", (self.dir / "out/stress.md").read_text())
        self.assert_case_tells_them_apart(violation)


def verdict(record):
    return [record[key] for key in ("trials", "runs", "checks", "groups", "violations", "complete")]


class Gate(StressTest):
    def junit(self):
        cases = ElementTree.parse(self.dir / "junit.xml").iter("testcase")
        return [part.tag for case in cases for part in case]

    def test_an_implementation_that_refuses_everything_does_not_pass(self):
        done = self.conform("stress", "--suite", self.suite, *fragile("refuse"), "--out", "o", status=2)
        self.assertIn("a harmless script gives", done.stderr)

    def test_only_violations_outside_the_baseline_fail(self):
        flags = ["--only", "nest", "--baseline", "known.txt", "--junit", "junit.xml", "--restart"]
        known = self.write("known.txt", "nest only survival:advisory # planned\nother only time+grant\n")
        self.stress("crash", *flags, status=1)
        self.assertEqual(self.junit(), ["failure"])
        self.stress("crash", *flags, "--update-baseline", status=0)
        self.assertIn("format 1\nnest only survival # planned\nother only time+grant\n", known.read_text())
        self.assertTrue(self.stress("crash", *flags, status=0)["violations"][0]["known"])
        self.assertEqual(self.junit(), ["skipped"])
        self.stress("crash wrong", *flags, "--only", "answer", "--strict", status=1)
        self.assertEqual(self.junit(), ["failure", "skipped"])
        self.stress("", *flags, status=0)
        self.assertIn("nest [only] is in the baseline, but showed no violation", self.done.stderr)
        self.stress("", *flags, "--update-baseline", status=0)
        self.assertNotIn("nest", known.read_text())

    def test_a_misspelt_check_in_the_baseline_is_refused(self):
        self.write("known.txt", "nest only time+survivel\n")
        done = self.conform("stress", "--suite", self.suite, *fragile(), "--baseline", "known.txt",
                            "--out", "o", status=2)
        self.assertIn("known.txt:1: unknown check 'survivel'", done.stderr)

    def test_merge_can_be_strict(self):
        for shard in "12":
            self.stress("wrong", "--only", "answer", "--shard", f"{shard}/2", out=shard, status=0)
        self.conform("merge", "1", "2", "--out", "m", status=0)
        self.conform("merge", "1", "2", "--out", "m", "--strict", "--junit", "junit.xml", status=1)
        self.assertEqual(self.junit(), ["failure"])


class Folders(StressTest):
    def test_merged_shards_equal_one_run(self):
        flags = ["--filter", "cases|outside|answer", "--count", "12", "--seed", "5"]
        whole = self.stress("no-scopes swallow", *flags, out="whole")
        for shard in (1, 2):
            self.stress("no-scopes swallow", *flags, "--shard", f"{shard}/2", out=f"s{shard}")
        self.conform("merge", "s2", "s1", "--out", "merged", status=1)
        self.assertEqual(verdict(self.record("merged")), verdict(whole))
        for violation in whole["violations"]:
            self.assertEqual((self.dir / "merged" / violation["case"]).read_text(),
                             (self.dir / "whole" / violation["case"]).read_text())
        self.assertIn("missing", self.conform("merge", "s1", "--out", "m", status=2).stderr)
        self.assertIn("one of the shards",
                      self.conform("merge", "s1", "s2", "--out", "s1", status=2).stderr)

    def test_an_interrupted_campaign_goes_on(self):
        flags = ["--only", "grind", "--only", "cases/busy.toy", "--count", "3"]
        command = [CONFORM, "stress", "--suite", FRAGILE, *fragile("hiccup"), *flags, "--out", "out"]
        with subprocess.Popen(command, cwd=self.dir, stdout=subprocess.DEVNULL,
                              stderr=subprocess.DEVNULL) as campaign:
            while campaign.poll() is None and not (self.dir / "hiccuped").exists():
                time.sleep(0.01)
            campaign.send_signal(signal.SIGINT)
        self.assertFalse(self.record()["complete"])
        resumed = self.stress("hiccup", *flags, status=0)
        self.assertIn("resuming", self.done.stderr)
        self.assertEqual(verdict(resumed), verdict(self.stress("", *flags, status=0, out="whole")))

    def test_a_second_run_drops_old_cases_and_nothing_else(self):
        self.stress("no-scopes", "cases/reader.toy")
        mine = self.write("out/violations/mine.toy", "print kept\n")
        self.stress("", "cases/reader.toy", status=0)
        self.assertEqual(list(mine.parent.iterdir()), [mine])
        self.stress("", "cases/reader.toy", "--seed", "2", status=2)
        self.assertIn('its "seed" differs', self.done.stderr)

    def test_a_record_that_is_newer_or_damaged_is_refused(self):
        record = self.stress("no-scopes", "cases/reader.toy")
        outside = [record["violations"][0] | {"case": "violations/../../precious"}]
        precious = self.write("precious", "")
        for change, words in [({"format": 2}, "newer"), ({"violations": outside}, "damaged")]:
            self.write("out/stress.json", json.dumps(record | change))
            self.stress("", "cases/reader.toy", "--restart", status=2)
            self.assertIn(words, self.done.stderr)
        self.assertTrue(precious.exists())

    def test_a_time_limit_goes_beyond_one_pass(self):
        record = self.stress("", "cases/witness.toy", "--time", "1", status=0)
        self.assertGreaterEqual(record["seconds"], 1)
        self.assertTrue(record["complete"])


class Templates(StressTest):
    def show(self, text, *arguments, status=0):
        shutil.copytree(FRAGILE, self.dir / "suite", dirs_exist_ok=True)
        self.write("suite/stress/all.families", text)
        return self.conform("stress", "--suite", "suite", *arguments, status=status)

    def test_marks_and_variants(self):
        text = ("format: 1\n== grid size=3\n$# no part of it\n$A rows size=2: $($I:$( $J$)$/$)\n"
                "$A plain endless: x\n$B sign: $$A $N\n$A$B\n")
        self.assertEqual(self.show(text, "--list").stdout,
                         "grid-rows-sign all size=2 only\ngrid-plain-sign all size=3 only endless\n")
        for saved in (text, "\ufeff" + text.replace("\n", "\r\n")):
            printed = self.show(saved, "--print", "grid-rows-sign").stdout
            self.assertTrue(printed.endswith("orderly\n0: 1 2\n1: 1 2\n$A 2\n"), printed)

    def test_mistakes_are_named_with_their_place(self):
        for text, words in [
            ("format: 2\n", "all.families:1: format"),
            ("== a\n", "all.families:1: the file must start"),
            ("format: 1\n== A\n", "all.families:2: a name"),
            ("format: 1\n== a size=0\n", "a size goes from 1"),
            ("format: 1\n== a huge\n", "not 'huge'"),
            ("format: 1\n== a\n== a\n", "all.families:3: the family a stands at"),
            ("format: 1\n== a\n$(x\n", "in the family a: a $( lacks"),
            ("format: 1\n== a\n$I\n", "$I stands outside"),
            ("format: 1\n== a\n$B\n", "$B has no variants"),
            ("format: 1\n== a\n$A x\n", "all.families:3: expected '$A name: text'"),
            ("format: 1\n== a\n" + "$(" * 5 + "$)" * 5, "nest deeper than 4"),
            ("format: 1\n== a\n#@ valu: 1\n", "unknown directive"),
        ]:
            with self.subTest(words):
                self.assertIn(words, self.show(text, "--list", status=2).stderr)

    def test_too_large_a_script_is_refused(self):
        self.show("format: 1\n== a\n$($(" + "x" * 999 + "$)$)", "--print", "a", "--size", "99999999",
                  status=2)
        self.assertIn("over the limit of 24 MiB", self.done.stderr)
