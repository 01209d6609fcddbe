"""`ncs-conform report`: every format but the page, read back by the tools that people use."""

import html.parser
import json
import re
import resource
import urllib.parse
import xml.etree.ElementTree as ElementTree

from report_support import HOSTILE_NAME, MARKUP, RECORD_V1, ReportTest, damage
from support import ROOT, run
from toy import CONFORM, adapter

FILES = {"annotations.txt", "badge.svg", "conform.tap", "index.html", "junit.xml", "summary.md"}


class Rendered(html.parser.HTMLParser):
    """The tags and the text of some Markdown, as GitHub's own parser renders it."""

    def __init__(self, markdown):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(run("cmark-gfm", "--unsafe", "-e", "table", "-e", "autolink", stdin=markdown,
                      check=True).stdout)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


class FormatTest(ReportTest):
    def xml(self, name):
        lint = run("xmllint", "--noout", self.dir / name)
        self.assertEqual((lint.returncode, lint.stderr), (0, ""))
        return ElementTree.parse(self.dir / name).getroot()

    def prove(self, record):
        tap = self.write("run.tap", self.report(record, "--tap").stdout)
        output = run("prove", "--norc", "--exec", "cat", tap).stdout
        self.assertNotIn("Parse errors", output)
        return output

    def annotations(self, record):
        """As the runner reads them: (kind, properties, message)."""
        commands = []
        for line in self.report(record, "--annotations").stdout.splitlines():
            kind, properties, message = re.fullmatch(r"::(\w+) (.*?)::(.*)", line).groups()
            pairs = (pair.split("=", 1) for pair in properties.split(","))
            commands.append((kind, {key: urllib.parse.unquote(value) for key, value in pairs},
                             urllib.parse.unquote(message)))
        return commands

    def badge(self, record):
        self.report(record, "--badge", "badge.svg")
        svg = self.xml("badge.svg")
        return svg.find("{*}title").text, svg.findall("{*}g/{*}rect")[1].get("fill")

    def test_a_record_of_version_1_gives_every_report(self):
        self.report(RECORD_V1, "--out", "out")
        self.assertEqual({path.name for path in (self.dir / "out").iterdir()}, FILES)
        self.assertIn("FAILED: 5 of 14 passed, 4 failed, 1 advisory failed, 2 known to fail, 2 skipped, "
                      "2 out of date", self.report(RECORD_V1).stdout)

    def test_run_and_report_write_the_same(self):
        self.passing("a")
        self.failing("b")
        tap = self.run_cases("--tap", "--json", "r.json", "--junit", "r.xml", "--html", "r.html", status=1)
        self.assertEqual(self.report("r.json", "--tap").stdout, tap.stdout)
        self.assertEqual(self.report("r.json", "--junit", "-").stdout, self.read("r.xml"))
        self.assertEqual(self.report("r.json", "--html", "-").stdout, self.read("r.html"))
        self.run_cases("--html", "alone.html", status=1)
        self.assertIn("print hi", self.read("alone.html"))

    def test_tap_fails_on_what_the_gate_does(self):
        self.assertIn("Tests: 15 Failed: 6", self.prove(RECORD_V1))

    def test_junit(self):
        self.report(RECORD_V1, "--junit", "junit.xml")
        root = self.xml("junit.xml")
        for group in [root, *root]:
            for attribute, tag in [("tests", "testcase"), ("failures", "failure"), ("errors", "error"),
                                   ("skipped", "skipped")]:
                self.assertEqual(int(group.get(attribute)), len(list(group.iter(tag))))
        cases = {case.get("name"): case for case in root.iter("testcase")}
        self.assertEqual({name: case[0].tag for name, case in cases.items() if len(case)}, {
            "core/crash.toy [new]": "error", "core/crash.toy [old]": "error",
            "core/known.toy [new]": "skipped", "core/known.toy [old]": "skipped",
            "core/mended.toy [new]": "failure", "core/novel.toy [new]": "failure",
            "host/deep.toy [new]": "skipped", "host/deep.toy [old]": "skipped",
            "host/leak.toy [new]": "failure", "host/leak.toy [old]": "skipped",
            "gone.toy [new]": "failure"})
        self.assertEqual(cases["core/known.toy [new]"][0].get("message"), "known failure: wrong-value; planned")
        self.assertRegex(cases["core/novel.toy [new]"][0].text,
                         r'(?s)New things work\..*expected +"two".*actual +"2".*repeat +ncs-conform run')

    def test_markdown(self):
        page = Rendered(self.report(RECORD_V1, RECORD_V1, "--markdown", "-").stdout)
        self.assertEqual(page.text.count("mock 1\nnew\n3 of 8 (37.5%)\nnone"), 2)
        for words in ("Security warning: 2", "gone.toy [new]", "FAIL core/crash.toy [old] crash"):
            self.assertIn(words, page.text)

    def test_annotations(self):
        commands = self.annotations(RECORD_V1)
        self.assertEqual([kind for kind, _, _ in commands], ["error"] * 5 + ["warning", "error", "notice"])
        self.assertEqual(commands[0][1]["file"], "toy/host/leak.toy")  # security comes first
        self.assertIn("Things are nice.\n", commands[0][2])

    def test_long_lists_are_cut_and_say_so(self):
        for index in range(25):
            self.failing(f"c{index}")
        commands = self.annotations(self.record_run("r.json"))
        self.assertEqual(len(commands), 11)
        self.assertIn("15 more", commands[-1][2])
        self.assertIn("And 5 more.", self.report("r.json", "--markdown", "-").stdout)

    def test_badge_never_rounds_up(self):
        self.passing("a")
        self.passing("b", rule="taste")
        self.assertEqual(self.badge(self.record_run("r.json")), ("toy new: 100% of 2 required", "#1f883d"))
        self.failing("c")
        self.assertEqual(self.badge(self.record_run("r.json")), ("toy new: 66.6% of 3 required", "#c62f2f"))
        self.record_run("r.json", "--baseline", "known.txt", "--update-baseline")
        self.assertEqual(self.badge("r.json"), ("toy new: 66.6% of 3 required", "#9a6700"))
        self.record_run("r.json", "--profile", "old", "--rule", "taste")
        self.assertEqual(self.badge("r.json")[0], "toy old: no required cases")

    def test_hostile_text_stays_text(self):
        record = self.hostile_record()
        self.report(record, "--compare", RECORD_V1, "--out", "out", status=1)
        for name in FILES | {"comparison.txt"}:
            self.assertNotRegex(self.read(f"out/{name}"), "[\x00-\x09\x0b-\x1f\x85\u202e\uffff]", name)
        self.assertIn("Tests: 3 Failed: 3", self.prove(record))

        root = self.xml("out/junit.xml")
        self.assertEqual({node.tag for node in root.iter()},
                         {"testsuites", "testsuite", "testcase", "failure", "error"})
        self.assertIn(MARKUP, root.get("name"))
        self.assertIn(MARKUP, root.find(".//error").text)

        commands = self.annotations(record)
        self.assertEqual([kind for kind, _, _ in commands], ["error"] * 3 + ["notice"])
        self.assertEqual(set(commands[0][1]), {"file", "line", "title"})
        self.assertIn(HOSTILE_NAME.split("\x1b")[0], commands[0][1]["file"])
        self.assertIn(MARKUP, commands[0][2])

        page = Rendered(self.read("out/summary.md"))
        self.assertEqual(set(page.tags), {"h2", "h3", "p", "code", "pre", "blockquote", "strong", "ul", "li",
                                          "table", "thead", "tbody", "tr", "th", "td", "details", "summary"})
        self.assertEqual([page.tags.count(tag) for tag in ("pre", "strong")], [3, 1])
        self.assertIn("new\n0 of 3 (0%)\nnone", page.text)
        self.assertIn(MARKUP, page.text)

        titled = self.edited_record(lambda record: record["suite"].update(title=MARKUP))
        self.assertIn(MARKUP, self.badge(titled)[0])


class ComparisonTest(ReportTest):
    def compare(self, status, *arguments):
        self.record_run("after.json", *arguments)
        return self.report("after.json", "--compare", "before.json", status=status).stdout

    def test_every_kind_of_change(self):
        for name in ("same", "breaks", "skips", "goes"):
            self.passing(name)
        self.failing("mends")
        self.case("alters", "@ value: 1", "error Type")
        self.record_run("before.json")
        self.assertIn("OK: 6 unchanged", self.compare(0))

        self.passing("mends")
        self.passing("comes")
        self.case("alters", "@ value: 1", "error Overflow")
        (self.dir / "toy/goes.toy").unlink()
        self.assertIn("OK: 1 failing in another way, 1 fixed, 1 new, 1 no longer run, 3 unchanged",
                      self.compare(0))

        self.failing("breaks")
        self.failing("comes")
        self.case("skips", "@ value: ()", "@ limit: depth=3")
        self.assertIn("3 regressed:\n  breaks.toy [new]: pass -> wrong-value\n"
                      "  comes.toy [new]: absent -> wrong-value\n  skips.toy [new]: pass -> skip\n",
                      self.compare(1))

    def test_advisory_regressions_count_only_when_strict(self):
        self.passing("a", rule="taste")
        self.record_run("before.json", "--profile", "old")
        self.failing("a", rule="taste")
        self.assertIn("OK: 1 regressed (advisory)", self.compare(0, "--profile", "old"))
        self.compare(1, "--profile", "old", "--strict")

    def test_runs_that_share_nothing_do_not_pass(self):
        self.passing("a")
        self.record_run("before.json")
        self.assertIn("no case in common", self.compare(1, "--profile", "old"))


class RefusalTest(ReportTest):
    def refuses(self, words, *arguments, **options):
        self.assertIn(words, self.report(*arguments, status=2, **options).stderr)

    def test_damaged_and_newer_records(self):
        for words, edit in [
            ("version 2 is newer", lambda r: r.update(version=2, results="another shape")),
            ("this is no record", lambda r: r.pop("format")),
            ("summary is not an object", lambda r: r.update(summary=None)),
            ("results[1].verdict is none of: pass fail skip", lambda r: r["results"][1].update(verdict="ok")),
            ("results[2].source is missing", lambda r: r["results"][2].pop("source")),
            ("results[0].mismatches[0].what is missing", lambda r: r["results"][0]["mismatches"][0].pop("what")),
            ("rules.basic.tags is not a list of strings", lambda r: r["rules"]["basic"].update(tags=[1])),
            ("results[0] cites the rule 'basic'", lambda r: r["rules"].pop("basic")),
            ("results is empty", lambda r: r.update(results=[])),
            ("summary.total is not 13", lambda r: r["results"].pop()),
            ("summary.ok disagrees", lambda r: r["summary"].update(ok=True)),
        ]:
            self.refuses(f"edited.json: {words}", self.edited_record(edit), "--out", "out")
        self.assertFalse((self.dir / "out").exists())
        self.refuses("cut.json:1:", self.write("cut.json", RECORD_V1.read_bytes()[:99]))
        self.refuses("not JSON", self.write("deep.json", "[" * 100000))
        self.refuses("UTF-16", self.write("wide.json", RECORD_V1.read_text().encode("utf-16")))
        self.refuses("absent.json: cannot read", RECORD_V1, "--compare", "absent.json")

    def test_any_damage_is_refused_or_harmless(self):
        statuses = set()
        for seed in range(40):
            path = self.edited_record(lambda record: damage(record, seed))
            done = run(CONFORM, "report", path, "--compare", RECORD_V1, "--out", self.dir / "out")
            self.assertIn(done.returncode, (0, 1, 2), f"seed {seed}: {done.stderr}")
            statuses.add(done.returncode)
        self.assertLessEqual({0, 2}, statuses)

    def test_unknown_fields_and_resaved_records_are_fine(self):
        record = json.loads(RECORD_V1.read_text()) | {"later": [1]}
        resaved = self.write("r é.json", "\ufeff" + json.dumps(record, indent=2).replace("\n", "\r\n"))
        self.assertEqual(self.report(resaved, "--tap").stdout, self.report(RECORD_V1, "--tap").stdout)

    def test_wrong_arguments(self):
        other = self.edited_record(lambda record: record["suite"].update(name="other"))
        self.refuses("a report covers one suite", RECORD_V1, other)
        self.refuses("a report covers one suite", RECORD_V1, "--compare", other)
        self.refuses("would replace its own input", other, "--html", "edited.json")
        self.refuses("two reports would go to standard output", other, "--tap", "--markdown", "-")
        self.refuses("no record given", "--html", "page.html")
        self.refuses("no stress.json or summary.json", other, "toy")
        self.refuses("format 2 is newer", other, self.write("s/stress.json", '{"kind":"stress","format":2}').parent)
        self.refuses("settings is missing", other, self.write("d.json", '{"kind":"diff-summary","format":1}'))

    def test_a_full_disk_is_an_error_and_keeps_the_old_file(self):
        def allow_100_bytes():
            resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

        self.write("out/old", "old")
        for option in ("--html", "--junit", "--markdown", "--badge"):
            self.refuses("out/old: cannot write", RECORD_V1, option, "out/old", preexec_fn=allow_100_bytes)
        self.passing("a")
        self.assert_refused(self.run_cases("--html", "out/old", preexec_fn=allow_100_bytes), "cannot write")
        self.assertEqual({path.name: path.read_text() for path in (self.dir / "out").iterdir()}, {"old": "old"})
        self.refuses("No space left", RECORD_V1, "--junit", "/dev/full")


class MakeConformTest(ReportTest):
    def script(self, status, *options):
        done = run(ROOT / "scripts/conform", CONFORM, "o ut", "--suite", "toy", *options, cwd=self.dir)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return {path.name for path in (self.dir / "o ut").iterdir() if path.is_file()}

    def test_reports_follow_each_run(self):
        self.write("toy/own.ini", f"[implementation]\nformat = 1\nkind = adapter\ncommand = {adapter(name='own')}\n")
        self.write("toy/suite.ini", self.read("toy/suite.ini").replace("[errors]", "implementation = ./own.ini\n[errors]"))
        self.write("o ut/diff/summary.json", json.dumps({"settings": {"suite": "other"}}, indent=1))
        self.passing("a")
        self.assertEqual(self.script(0), FILES | {"conform.json"})

        self.failing("a")
        self.script(1, "--strict", "--adapter", adapter(name="mine"), "--filter", "a")
        self.assertRegex(self.read("o ut/summary.md"), r"\| `mine` .*\n\| `own` ")
        self.assertIn("1 regressed", self.read("o ut/comparison.txt"))
        self.assertEqual(self.script(2, "--adapter", "./absent"), {"previous.json"})
