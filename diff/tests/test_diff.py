"""ncs-conform diff, against implementations with planted bugs."""

import json
import shlex
from xml.etree import ElementTree

from campaign_support import CampaignTest, toy
from support import BIN, ROOT, run


class Comparing(CampaignTest):
    def test_equal_implementations_pass(self):
        summary = self.diff(*toy(), "--count", "60", status=0)
        self.assertEqual((summary["tallies"]["same"], summary["findings"]), (60, []))

    def test_each_planted_bug_is_one_minimal_case_that_run_accepts(self):
        buggy = toy("max", "zero", "sign", "neg-crash", "min-crash")
        self.write("s/a.toy", "let x = 7;\nlet y = x + 3;\nshow(y);\nshow(max(x, y) - 2);\n")
        self.write("s/b.toy", "let k = 40; if k { show(1 + max(k * 2, 3)); }\n")
        self.write("s/c.toy", "let x = 2 - 2;\nshow(5);\nshow(8 / x);\n")
        self.write("s/d.toy", "let x = sign(9);\nshow(x * x);\n")
        self.write("s/e.toy", "show(neg(31));\n")
        self.write("s/f.toy", "let z = neg(4);\n")
        self.write("s/g.toy", "show(min(1, 2));\n")
        summary = self.diff(*buggy, "s")
        self.assertEqual(self.sources(summary), [
            "show(0 / 0);", "show(max(0, 1));", "show(min(0, 0));", "show(neg(0));",
            "show(sign(1));"])
        self.assertIn("5 failed", self.conform("run", *buggy, "out/findings", status=1).stdout)
        self.conform("run", *toy(), "out/findings", status=0)

    def test_a_finding_holds_both_outcomes_and_a_command_that_repeats_it(self):
        self.write("a.toy", "show(max(3, 8));\n")
        finding, = self.diff(*toy("max"), "a.toy")["findings"]
        case = self.dir / "out" / finding["file"]
        text = case.read_text()
        for line in ("#@ out: 1\n", '# toy: prints "1"', '# toy+max: prints "0"', "# from: a.toy"):
            self.assertIn(line, text)
        command = text.split("# repeat: ")[1].splitlines()[0]
        self.assertEqual(run(*shlex.split(command), cwd=case.parent).returncode, 1)

    def test_a_wrong_value_and_the_error_that_follows_from_it_are_one_group(self):
        self.write("s/a.toy", "show(max(0, 1));\n")
        self.write("s/b.toy", "show(9 / max(0, 5));\n")
        finding, = self.diff(*toy("max"), "s")["findings"]
        self.assertEqual((finding["symptom"], finding["reduced"]), ("wrong result", 2))
        self.assertIn("unexpected-zero", finding["similar"][0])

    def test_the_odd_one_out_is_named(self):
        self.write("a.toy", "show(max(3, 8));\n")
        for out, members in [("two", [toy("max"), toy("zero")]),
                             ("three", [toy("zero"), toy("max"), toy("sign")])]:
            summary = self.diff(*sum(members, []), "a.toy", out=out)
            self.assertEqual([f["implementation"] for f in summary["findings"]], ["toy+max"])

    def test_without_a_reference_the_majority_is_right(self):
        self.drop_reference()
        self.write("a.toy", "show(max(3, 8));\n")
        summary = self.diff(*toy("max"), *toy("zero"), *toy("sign"), "a.toy")
        self.assertEqual([f["implementation"] for f in summary["findings"]], ["toy+max"])

    def test_a_budget_that_trips_earlier_is_inconclusive(self):
        self.write("s/a.toy", "#@ limit: steps=900\nshow(1); show(2); show(3);\n")
        self.write("s/b.toy", "show(1);\n")
        tallies = self.diff(*toy("costly"), "s", status=0)["tallies"]
        self.assertEqual((tallies["inconclusive"], tallies["same"]), (1, 1))

    def test_a_wrong_line_before_a_budget_trips_is_a_difference(self):
        self.write("a.toy", "#@ limit: steps=50\nshow(max(0, 1)); while 1 { }\n")
        self.assertEqual(self.sources(self.diff(*toy("max"), "a.toy")), ["show(max(0, 1));"])

    def test_a_run_that_compares_nothing_does_not_pass(self):
        self.write("a.toy", "#@ limit: depth=5\nshow(1);\n")
        self.refuses("no program could be compared", "diff", *toy(), "a.toy", "--out", "out")
        for shard in "12":
            self.diff(*toy(), "a.toy", "--shard", f"{shard}/2", out=shard, status=0)
        self.refuses("no program could be compared", "merge", "1", "2", "--out", "m", "--junit", "m.xml")
        self.assertIsNotNone(ElementTree.parse(self.dir / "m.xml").find(".//error"))

    def test_a_difference_that_does_not_repeat_is_reported_as_such(self):
        finding, = self.diff(*toy("once"), "--count", "10")["findings"]
        self.assertIn("did not happen again", (self.dir / "out" / finding["file"]).read_text())

    def test_a_kind_that_the_generator_leaves_open_is_no_difference(self):
        for mistake, status in [("Zero|Name", 0), ("*", 0), ("Zero", 1)]:
            program = json.dumps({"source": "show(1 * 1 / 0);", "mistake": mistake})
            generator = shlex.join(["sh", "-c", 'echo "$0"', program])
            self.diff(*toy("times"), "--generator", generator, "--count", "1", "--restart",
                      status=status)

    def test_a_reference_that_runs_out_of_steps_is_not_the_odd_one(self):
        self.write("a.toy", "#@ limit: steps=50\nshow(max(0, 1)); while max(0, 1) { }\n")
        finding, = self.diff(*toy("max"), "a.toy")["findings"]
        self.assertEqual(finding["implementation"], "toy+max")

    def test_a_corpus_is_read_whole_and_what_is_not_text_is_skipped(self):
        self.write("corpus/1f3a", "show(sign(5));")
        self.write("corpus/77c0", b"\xff\xfe\xfd")
        summary = self.diff(*toy("sign"), "corpus")
        self.assertEqual((summary["tallies"]["skipped"], len(summary["findings"])), (1, 1))

    def test_a_message_stays_text_in_the_terminal_and_in_xml(self):
        self.write("a.toy", "show(2 * 2);\n")
        self.diff(*toy("times"), "a.toy", "--junit", "junit.xml")
        self.assertIn("no operator", ElementTree.parse(self.dir / "junit.xml").findtext(".//failure"))
        self.assertIn("no operator", self.result.stdout)
        self.assertNotIn("\x1b", self.result.stdout)

    def test_one_implementation_alone_is_hunted_for_crashes(self):
        self.drop_reference()
        summary = self.diff(*toy("neg-crash", "max"), "--count", "30")
        finding, = summary["findings"]
        self.assertEqual(summary["settings"]["method"], "crashes only")
        self.assertIn("neg(0)", finding["source"])
        self.assertIn("#@ expect: orderly", (self.dir / "out" / finding["file"]).read_text())

    def test_a_hang_with_nothing_to_compare_is_listed_but_no_finding(self):
        self.drop_reference()
        self.write("s/a.toy", "show(abs(1));")
        self.write("s/b.toy", "show(1);")
        summary = self.diff(*toy("hang"), "s", "--timeout", "2", status=0)
        self.assertEqual([runaway["origin"] for runaway in summary["runaways"]], ["s/a.toy"])


class Steering(CampaignTest):
    def test_a_frequent_bug_hides_no_other_and_is_steered_around(self):
        summary = self.diff(*toy("times", "sign"), "--count", "600")
        self.assertEqual([s.count("*") + 2 * s.count("sign") for s in self.sources(summary)], [1, 2])
        # Without steering, four programs in five multiply.
        self.assertLess(summary["tallies"]["different"], 200)
        self.assertLess(summary["tallies"]["reduced"], 50)

    def test_without_steering_every_difference_is_reduced(self):
        tallies = self.diff(*toy("times"), "--count", "20", "--no-steering")["tallies"]
        self.assertGreater(tallies["different"], 10)
        self.assertEqual(tallies["reduced"], tallies["different"])

    def test_features_can_be_ruled_out(self):
        self.diff(*toy("times", "max"), "--count", "50", "--without", "*,max", status=0)


class KnownFindings(CampaignTest):
    def test_only_new_findings_fail(self):
        self.diff(*toy("max"), "--count", "40", out="first")
        known = ["--known", "first/findings", "--seed", "500", "--count", "60"]
        summary = self.diff(*toy("max"), *known, status=0, out="second")
        self.assertEqual([f["known"] for f in summary["findings"]], [True])
        summary = self.diff(*toy("max", "sign"), *known, "--junit", "junit.xml", out="third")
        cases = ElementTree.parse(self.dir / "junit.xml").iter("testcase")
        self.assertEqual([[part.tag for part in case] for case in cases],
                         [[], ["failure"], ["skipped"]])
        self.assertEqual([(f["known"], "sign" in f["source"]) for f in summary["findings"]],
                         [(False, True), (True, False)])

    def test_the_cases_of_a_baseline_are_known_findings(self):
        self.diff(*toy("max"), "--count", "40", out="first")
        baseline = ["--baseline", "known.txt"]
        self.conform("run", *toy("max"), "first/findings", *baseline, "--update-baseline", status=0)
        programs = ["--seed", "500", "--count", "60"]
        summary = self.diff(*toy("max"), *baseline, *programs, status=0)
        self.assertEqual([f["known"] for f in summary["findings"]], [True])
        self.diff(*toy("max", "sign"), *baseline, *programs, "--restart", status=1)
        self.write("known.txt", "gone.toy any crash\n")
        self.refuses("known.txt:1: gone.toy matches no case", "diff", *toy(), *baseline, "--out", "o")

    def test_a_fixed_finding_is_pointed_out(self):
        self.write("known/a.toy", "show(max(0, 1));\n")
        self.diff(*toy(), "--known", "known", "--count", "5", status=0)
        self.assertIn("known/a.toy no longer differs", self.result.stderr)


class Metamorphic(CampaignTest):
    def test_a_sound_implementation_passes(self):
        summary = self.diff(*toy("max"), "--metamorphic", "--count", "20", status=0)
        self.assertEqual(summary["tallies"]["variants"], 40)

    def test_it_needs_no_second_implementation(self):
        self.drop_reference()
        finding, = self.diff(*toy("long-names"), "--metamorphic", "--count", "3")["findings"]
        self.assertEqual(finding["symptom"], "wrong result after rename")
        self.assertEqual(len(finding["source"].strip().splitlines()), 2)
        self.conform("run", *toy("long-names"), "out/findings", status=1)
        self.conform("run", *toy(), "out/findings", status=0)

    def test_a_reference_tells_which_side_is_wrong(self):
        summary = self.diff(*toy("long-names"), "--metamorphic", "--count", "1")
        self.assertRegex(self.sources(summary)[0], r"^let (value\d) = 0;\nshow\(\1\);$")


class Recordings(CampaignTest):
    def test_a_recording_gives_the_same_findings_and_holds_no_messages(self):
        live = self.diff(*toy("times", "max"), "--count", "60", "--record", "r.jsonl", out="live")
        replayed = self.diff("--recorded", "r.jsonl")
        self.assertEqual(self.sources(replayed), self.sources(live))
        self.assertEqual(replayed["tallies"], live["tallies"])
        self.assertIn("toy+max+times (recorded): wrong result", self.result.stdout)
        self.assertNotIn("no operator", (self.dir / "r.jsonl").read_text())
        self.diff("--recorded", "r.jsonl", "--known", "live/findings", status=0)

    def test_a_bad_recording_is_refused_with_its_place(self):
        header = {"kind": "recording", "format": 1, "suite": "toy", "profile": "only", "name": "x"}
        for words, lines in [("format 2 is newer", [{**header, "format": 2}]),
                             ("the suite 'other'", [{**header, "suite": "other"}]),
                             ("r.jsonl:2: its \"outcome\"", [header, {"source": ""}]),
                             ("ends too early", [])]:
            self.write("r.jsonl", "\n".join(map(json.dumps, lines)))
            self.refuses(words, "diff", "--recorded", "r.jsonl", "--out", "out")


class Refusals(CampaignTest):
    def test_bad_flags(self):
        self.refuses("needs --out", "diff", "--count", "1")
        for words, flags in [("--shard takes I/N", ["--shard", "0/2"]),
                             ("--count goes from 1", ["--count", "0"]),
                             ("no such file", ["absent.toy"]),
                             ("absent.toy", ["--known", "absent.toy"])]:
            self.refuses(words, "diff", *flags, "--out", "out")

    def test_a_broken_generator(self):
        for words, script in [("exit status 3 at seed 1: no luck", "echo no luck >&2; exit 3"),
                              ("seed 1:", "echo nonsense"), ("gave 0 programs", "true")]:
            generator = shlex.join(["sh", "-c", script])
            self.refuses(words, "diff", "--generator", generator, "--out", "out")


class NcScript(CampaignTest):
    suite = "ncscript"

    def test_a_bug_planted_in_the_reference_is_found_from_generated_programs(self):
        serve = f"sed -u s/math::max/math::min/g | {shlex.quote(str(BIN / 'ncs'))} serve"
        summary = self.diff("--adapter", shlex.join(["sh", "-c", serve]), "--count", "400",
                            "--profile", "compat")
        self.assertLessEqual(len(summary["findings"]), 2)
        self.assertRegex(self.sources(summary)[0], r"^(fn main\(\) \{ )?math::max\(\d, \d\)( \})?$")

    def test_the_shipped_recording_shows_differences(self):
        recording = ROOT / "reports/nexacore-script/recording.jsonl"
        findings = self.diff("--recorded", recording)["findings"]
        self.assertGreaterEqual(len(findings), 15)
        self.assertEqual({f["implementation"] for f in findings}, {"nexacore-script (recorded)"})
        self.assertLessEqual(max(f["source"].count("\n") for f in findings), 10)
        self.conform("run", "out/findings", status=0)
