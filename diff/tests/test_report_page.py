"""The HTML page, used in headless Chromium with a mouse and a keyboard."""

import json
import shlex
import urllib.parse

from browser import Browser
from campaign_support import TOY, toy
from report_support import HOSTILE, HOSTILE_NAME, MARKUP, RECORD_V1, ReportTest
from support import run
from toy import CONFORM

OPEN_EVERYTHING = """
    for (let closed; (closed = document.querySelector("details:not([open]) > summary")); ) closed.click();"""


class PageTest(ReportTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self):
        self.assertEqual(self.browser.seen("Runtime.exceptionThrown"), [])
        self.assertEqual(self.browser.seen("Log.entryAdded"), [])
        fetched = {event["request"]["url"] for event in self.browser.seen("Network.requestWillBeSent")}
        self.assertEqual(fetched - {"data:,"}, {(self.dir / "page.html").as_uri()})

    def show(self, *material, fragment="", **options):
        self.report(*material, "--html", "page.html")
        self.browser.open(self.dir / "page.html", fragment, **options)

    def shown(self, selector):
        return self.browser.texts(selector)

    def listed_cases(self):
        self.browser.evaluate('for (const kind of [".chapter", ".rule"])'
                              '    document.querySelectorAll(kind).forEach(expand);')
        return self.shown(".case > summary .name")

    def focused(self):
        return self.browser.evaluate('document.activeElement.querySelector("b, .name").textContent')

    def test_from_a_bar_down_to_a_case_whose_command_repeats_it(self):
        self.passing("a")
        self.case("b", "@ out: one", "@ out: two", "print one", "print 2")
        self.show(self.record_run("r.json"))
        self.assertEqual(self.shown(".chapter .fraction"), ["1/2"])
        self.browser.click(".chapter .bar")
        self.assertEqual(self.shown(".rule .about"), ["Things work."])
        self.browser.click(".rule .bar")
        self.browser.click(".case:last-child .pill")
        self.assertEqual(self.shown(".source"), [self.read("toy/b.toy")])
        self.assertEqual(self.shown(".lines"), ["onetwo", "one2"])
        self.assertEqual(self.shown(".lines .marked"), ["2"])
        self.assertEqual(self.browser.evaluate("location.hash"), "#case=b.toy&in=new")
        again = run(*shlex.split(self.shown(".command code")[0]), cwd=self.dir)
        self.assertIn("FAILED: 0 of 1 passed", again.stdout)

    def test_version_1_record_with_required_apart_from_advisory(self):
        self.show(RECORD_V1)
        self.assertEqual(self.shown(".score"), ["37.5%3/8", "no advisory cases", "40%2/5", "0%0/1"])
        self.assertEqual(self.shown(".chapter .label b"), ["Basics", "book 4", "rulings"])
        self.assertEqual(self.shown(".chapter .meter"), ["4/10", "", "1/2", "", "0/1", "0/1"])
        self.assertIn("gone.toy [new]", self.shown(".caveats")[0])
        self.browser.click(".notes a")
        self.browser.wait_for('byId("security").checked')
        self.assertEqual(self.shown(".case .name"), ["host/leak.toy"] * 2)

    def test_runs_stand_side_by_side_in_the_profile_that_they_share(self):
        self.passing("a")
        self.passing("b")
        self.record_run("both.json", name="both", profiles=["new", "old"])
        self.failing("a")
        self.record_run("one.json", name="one", profiles=["old"])
        self.show("both.json", "one.json")
        self.assertEqual(self.shown(".run-name"), ["both", "one"])
        self.assertEqual(self.shown(".chapter .fraction"), ["2/2", "1/2"])
        self.browser.click("#profile input[value=new] + span")
        self.assertEqual(self.shown(".chapter .cell"), ["2/2", "not run"])

        self.show("both.json", "one.json", fragment="#failures=1&of=1")
        self.assertIn("No failures", self.shown("#matrix")[0])
        self.browser.click(".card:last-child a.score")
        self.browser.wait_for('byId("of").value === "2"')
        self.browser.click(".case .pill")
        self.assertEqual(self.shown(".case summary .pill"), ["✓ passed", "✗ wrong-value"])
        self.assertIn("value 2", self.shown(".side .source")[0])  # the case changed between the runs

    def test_search_and_filters(self):
        for fragment, names in [
            ("q=OUT+OF+luck", ["crash"]), ("q=novelty+wrong-output", ["novel"]), ("q=planned", ["known"]),
            ('q="luck+of"', []), ("failures=1", ["crash", "known", "mended", "novel", "leak"]),
        ]:
            self.show(RECORD_V1, fragment=f"#profile=new&{fragment}")
            self.assertEqual([name[5:-4] for name in self.listed_cases()], names, fragment)
        self.browser.click("#clear")
        self.browser.wait_for('byId("clear").hidden')
        self.browser.click("#level input[value=advisory] + span")
        self.assertEqual(self.listed_cases(), ["host/leak.toy"])

    def test_links(self):
        self.show(RECORD_V1, fragment="#case=core/hello.toy&in=old&failures=1", height=400)
        self.assertEqual(self.shown(".case[open] > summary .tag"), ["old"])
        top = self.browser.evaluate("document.activeElement.getBoundingClientRect().top")
        self.assertTrue(0 < top < 200, top)
        self.show(RECORD_V1, fragment="#rule=novelty&view=%&profile=none")
        self.assertEqual(self.shown(".case .name"), ["core/mended.toy", "core/novel.toy"])
        self.show(RECORD_V1, fragment="#case=<b>")
        self.assertEqual(self.shown("#count"), ["This report has no <b>"])

    def test_keyboard(self):
        self.show(RECORD_V1, fragment="#profile=new")
        self.browser.press("j", "ArrowDown", "ArrowRight", "ArrowRight", "Enter", "j", "j", "k")
        self.assertEqual(self.focused(), "core/mended.toy")
        self.browser.press("ArrowLeft", "ArrowLeft", "ArrowLeft")
        self.assertEqual((self.focused(), self.shown(".case")), ("book 4", []))
        self.browser.press("/", *"effect", "Enter", "j", "j")
        self.assertEqual(self.focused(), "host/leak.toy")
        self.browser.press("Escape", "f")
        self.assertEqual(self.shown("#count"), ["5 failing cases in new"])

    def test_light_and_dark(self):
        def is_dark():
            colour = self.browser.evaluate("getComputedStyle(document.documentElement).backgroundColor")
            return int(colour[4:].split(",")[0]) < 128

        self.show(RECORD_V1)
        self.assertFalse(is_dark())
        self.show(RECORD_V1, theme="dark")
        self.assertTrue(is_dark())
        self.browser.click("#theme")
        self.assertFalse(is_dark())

    def assert_inert_and_narrow(self):
        self.browser.evaluate(OPEN_EVERYTHING)
        self.assertEqual(self.browser.evaluate(
            '[window.owned ?? 0, ...["script", "img", "h1"].map(tag => document.querySelectorAll(tag).length)]'),
            [0, 2, 0, 1])
        text = self.browser.evaluate("document.body.innerText")
        self.assertIn(MARKUP, text)
        self.assertIn(r"\u001b[2J\u0000\u0007\u0085\u202e\uffff", text)
        self.assertNotRegex(text, "[\x00\x07\x1b\x85\u202e]")
        self.assertTrue(self.browser.evaluate(
            "document.documentElement.scrollWidth <= document.documentElement.clientWidth"))
        self.assertEqual(self.browser.evaluate(
            '[...document.querySelectorAll("summary, .details")]'
            ".filter(node => node.scrollWidth > node.clientWidth).length"), 0)

    def test_hostile_text_stays_text_and_fits_a_phone(self):
        name = urllib.parse.quote(f"{HOSTILE_NAME}/{HOSTILE_NAME}.toy")
        record = self.hostile_record()
        self.show(record, record, RECORD_V1, fragment=f"#case={name}", width=360)
        self.assertEqual(len(self.shown(".case[open]")), 1)
        self.assertIn("it lacks 8 results", self.shown(".caveats")[0])
        self.assert_inert_and_narrow()

    def test_host_safety(self):
        violation = {"check": "survival", "level": "required", "subject": HOSTILE, "what": HOSTILE,
                     "excerpt": HOSTILE, "rules": ["taste", "constructor"], "repeat": MARKUP,
                     "case": "violations/a.toy", "run": "again DIR/violations/a.toy"}
        checks = {name: {"about": HOSTILE, "checked": checked, "required": broken, "advisory": 0}
                  for name, checked, broken in [("survival", 9, 1), ("time", 9, 0), ("release", 0, 0)]}
        self.write("stress/stress.json", json.dumps({
            "kind": "stress", "format": 1, "settings": {"suite": "toy", "implementation": "mock"},
            "runs": 9, "checks": checks, "budgets": {"tight": {"runs": 9, "peak_bytes": 3 << 20}},
            "violations": [violation]}))
        self.show(RECORD_V1, "stress", width=360)
        self.assertIn("1 host safety violation", self.shown(".notes a"))
        self.browser.click(".notes a:last-child")
        self.browser.wait_for('byId("view-cases").hidden')
        self.assertEqual(self.shown("td .pill"), ["✗ 1 required", "✓ none", "– not checked"])
        self.assert_inert_and_narrow()
        self.assertIn("3 MiB", self.shown("td"))
        self.assertIn("again stress/violations/a.toy", self.shown(".command code"))

    def test_a_real_suite_with_a_real_stress_campaign(self):
        for command in (["run", "smoke", "--json", "r.json"], ["stress", "smoke", "--count", "2", "--out", "s"]):
            run(CONFORM, *command, cwd=self.dir, check=True)
        self.show("r.json", "s", fragment="#view=safety")
        self.assertEqual(self.shown("h1"), ["ncScript conformance"])
        self.assertEqual(self.shown(".notes a"), ["0 host safety violations"])
        self.assertIn("✓ none", self.shown("td .pill"))

    def test_differential_findings_with_commands_that_repeat_them(self):
        done = run(CONFORM, "diff", "--suite", TOY, *toy("max"), "--count", "30", "--seed", "1",
                   "--out", "the diff", cwd=self.dir)
        self.assertEqual(done.returncode, 1, done.stderr)
        findings = json.loads(self.read("the diff/summary.json"))["findings"]
        self.show(RECORD_V1, "the diff", fragment="#view=differences")
        self.assertEqual(self.shown(".finding .pill"), [finding["symptom"] for finding in findings])
        self.browser.click(".finding summary")
        self.assertEqual(self.shown(".source")[0].strip(), findings[0]["source"].strip())
        self.assertEqual(run(*shlex.split(self.shown(".command code")[0]), cwd=self.dir).returncode, 1)

    def test_the_page_of_a_campaign_alone(self):
        for command, view, selector in [
            (["diff", "--suite", TOY, *toy("max"), "--count", "30"], "Differential findings", ".finding"),
            (["stress", "smoke", "--count", "2"], "Host safety", "td .pill"),
        ]:
            run(CONFORM, *command, "--out", command[0], "--html", "page.html", cwd=self.dir)
            self.browser.open(self.dir / "page.html", "")
            self.browser.press("f", "/")
            self.browser.evaluate(OPEN_EVERYTHING)
            self.assertEqual([link.startswith(view) for link in self.shown("#views a")], [True])
            self.assertTrue(self.shown(selector))
            self.assertTrue(self.browser.evaluate('byId("view-cases").hidden'))

    def test_a_large_suite_builds_only_what_is_open(self):
        def enlarge(record):
            passing = next(result for result in record["results"] if result["verdict"] == "pass")
            record["results"] += [passing | {"case": f"many/{index}.toy"} for index in range(3000)]
            record["summary"]["total"] += 3000
            record["summary"]["passed"] += 3000

        self.show(self.edited_record(enlarge))
        self.assertLess(self.browser.evaluate('document.querySelectorAll("*").length'), 400)
        self.assertLess(len(self.read("page.html")), len(self.read("edited.json")) / 4)
        self.browser.press("/", *"many/2999")
        self.browser.wait_for('byId("count").textContent === "1 case"')
        self.assertEqual(self.shown(".case .name"), ["many/2999.toy"])
