"""Baselines: known failures pass the gate, and the list cannot go stale."""

from support import run
from toy import ToyTest


class BaselineTest(ToyTest):
    def setUp(self):
        super().setUp()
        self.failing("wrong")
        self.passing("fine")
        self.known = self.write("known.txt", "wrong.toy new wrong-value # off by one\n")
        self.implementation += ["--baseline", self.known]

    def assert_gate_fails(self, *words):
        report = self.run_cases(status=1).stdout
        for word in words:
            self.assertIn(word, report)
        self.assertEqual(self.prove(), 1)

    def prove(self):
        tap = self.write("run.tap", self.run_cases("--tap").stdout)
        done = run("prove", "--exec", "cat", tap)
        self.assertNotIn("Parse errors", done.stdout)
        return done.returncode

    def entries(self):
        return self.known.read_text().split("format 1\n")[1].splitlines()

    def test_known_failure_is_todo(self):
        self.assertIn("not ok 2 - wrong.toy [new] # TODO known failure: off by one\n",
                      self.run_cases("--tap", status=0).stdout)
        self.assertEqual(self.prove(), 0)

    def test_new_failure(self):
        self.failing("fine")
        self.assert_gate_fails("FAIL fine.toy", "a new failure")

    def test_changed_failure(self):
        self.case("wrong", "@ value: 1", "crash")
        self.assert_gate_fails("FAIL wrong.toy", "listed as wrong-value, but the failure changed to crash")

    def test_changed_error_kind(self):
        self.case("wrong", "@ value: 1", "error Type")
        self.known.write_text("wrong.toy new unexpected-error:Overflow\n")
        self.assert_gate_fails("changed to unexpected-error:Type")
        self.known.write_text("wrong.toy new unexpected-error\n")
        self.run_cases(status=0)

    def test_listed_case_that_passes(self):
        self.passing("wrong")
        self.assert_gate_fails("FIXED wrong.toy", "now passes")

    def test_listed_case_that_is_skipped(self):
        self.case("wrong", "@ value: 1", "@ limit: depth=1")
        self.assert_gate_fails("FAIL wrong.toy", "now skipped")

    def test_entry_that_matches_no_case(self):
        self.passing("recent", rule="novelty")
        for entry in ("gone.toy new", "recent.toy old", "fine.toy older", "./fine.toy new"):
            self.known.write_text(f"wrong.toy new wrong-value\n{entry} crash\n")
            self.assert_gate_fails(f"STALE {entry.split()[0]}", "line 2")

    def test_entry_for_a_case_that_is_not_selected_is_left_alone(self):
        self.run_cases("fine.toy", status=0)
        self.run_cases("--filter", "fine", "--update-baseline", status=0)
        self.assertEqual(self.entries(), ["wrong.toy new wrong-value # off by one"])

    def test_update_keeps_reasons_and_comments(self):
        self.known.write_text("# Ours\nformat 1\n# See the tracker\nwrong.toy new crash # off by # one\n"
                              "fine.toy new crash # fixed since\ngone.toy new timeout\n")
        self.case('odd #"\n name', "@ value: 1", "error Type")
        self.assertIn("1 added, 1 changed, 2 removed", self.run_cases("--update-baseline", status=0).stderr)
        self.assertTrue(self.known.read_text().startswith("# Ours\nformat 1\n"))
        self.assertEqual(self.entries(), [r'"odd #\"\n name.toy" new unexpected-error:Type',
                                          "# See the tracker", "wrong.toy new wrong-value # off by # one"])
        self.run_cases(status=0)

    def test_update_makes_a_missing_file_but_a_plain_run_needs_one(self):
        self.known.unlink()
        self.assert_refused(self.run_cases(), "no such baseline")
        self.run_cases("--update-baseline", status=0)
        self.assertEqual(self.entries(), ["wrong.toy new wrong-value"])

    def test_malformed_baseline_is_refused_and_kept(self):
        for text, words in {
            "format 2\n": "known.txt:1: format 2 is newer",
            "\nwrong.toy new\n": "known.txt:2: expected CASE PROFILE FAILURE",
            "wrong.toy new wrong-valu\n": "did you mean 'wrong-value'?",
            '"wrong.toy new crash\n': "JSON string",
            "a new crash\na new timeout\n": "already listed for new on line 1",
        }.items():
            self.known.write_text(text)
            self.assert_refused(self.run_cases("--update-baseline"), words)
            self.assertEqual(self.known.read_text(), text)
