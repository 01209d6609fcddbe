"""`lint`, `rules` and `doctor`, and files as people save them."""

import os

from toy import RULES, SUITE, ToyTest, adapter


class LintTest(ToyTest):
    def test_clean_suite(self):
        self.passing("a")
        self.assertIn("1 cases and 3 rules checked", self.conform("lint", status=0).stdout)

    def test_malformed_case(self):
        self.passing("a", rule="basik")
        self.assert_refused(self.conform("lint"), "toy/a.toy:1: unknown rule 'basik'")

    def test_flaws(self):
        self.write("toy/no-rule.toy", "%@ value: 1\n")
        self.case("trailing", "@ value: 2", "print hi %@ out: hi")
        self.case("spaced", "@ value: 3", "% @ out: hi")
        self.case("unused", "@ value: 4", "@[old] out: hi", rule="novelty")
        self.case("outside", "@ error: *", "@ at: 9")
        self.passing("twin-a")
        self.case("twin-b", "@ about: another name", "@ out: hi", "print hi")
        flaws = self.conform("lint", status=1).stderr
        for words in ("no-rule.toy:1: the case names no rule", "trailing.toy:3: this looks like",
                      "spaced.toy:3: this looks like", "unused.toy:3: this line is for a profile",
                      "outside.toy:1: 'at'", "twin-b.toy:1: the same script"):
            self.assertIn(words, flaws)

    def test_malformed_catalogue_or_suite_file(self):
        self.passing("a")
        for text, words in {
            "[basic]\nsections = x\ntext = y\nnew = required": "also stands at",
            "[empty]": "more.ini:1: [empty]: the rule has no 'text'",
            "[Upper]\nsections = x\ntext = y\nnew = required": "lower-case",
            "[r]\nsections = x # y": "more.ini:2: comments need their own line",
            "[r]\nsections = x\ntext = y": "no profile",
            "[r]\nsections = x\ntext = y\nnew = optional": "'required' or 'advisory'",
            "[r]\nsections = x\ntext = y\nnwe = required": "more.ini:4: unknown key 'nwe'",
            f"[{'r' * 49}]": "at most 48 bytes",
        }.items():
            path = self.write("toy/rules/more.ini", text)
            self.assert_refused(self.conform("lint"), words)
        path.unlink()
        for line in ("profiles = new old", "parse = Syntax"):
            self.write("toy/suite.ini", SUITE.replace(line, line + " ; so far"))
            self.assert_refused(self.conform("lint"), "comments need their own line")
        self.write("toy/suite.ini", SUITE.replace("format = 1", "format = 2\nnovel = key"))
        self.assert_refused(self.conform("lint"), "suite.ini: format 2 is newer")


class RulesTest(ToyTest):
    def test_each_rule_needs_a_case_in_each_of_its_profiles(self):
        self.passing("a", rule="basic novelty")
        self.passing("b", rule="taste untriaged")
        table = self.conform("rules", status=1).stdout
        self.assertRegex(table, r"basic +1 required +0 required +NO CASE +book 1.2, book 3")
        self.assertRegex(table, r"taste +1 required +1 advisory +rulings")
        self.assertNotIn("taste", self.conform("rules", "--uncovered").stdout)
        self.conform("rules", "--profile", "new", status=0)
        self.conform("rules", "--filter", "^n", status=0)
        self.passing("c")
        self.conform("rules", status=0)

    def test_rule_text_may_be_long_and_hold_a_semicolon(self):
        text = "Long ; " * 200 + "end."
        self.write("toy/rules/all.ini", RULES.replace("Things work.", text))
        self.passing("a")
        self.assertIn(text, self.conform("rules", "--verbose").stdout)


class DoctorTest(ToyTest):
    def doctor(self, command=None, status=1, **options):
        return self.conform("doctor", "--adapter", command or adapter(), status=status, **options).stdout

    def test_healthy_adapter(self):
        self.passing("a")
        self.case("b", "@ limit: depth=1", "@ value: ()")
        report = self.doctor(status=0)
        self.assertIn("will be skipped, since the implementation does not claim: depth", report)
        self.assertIn("No problem found", report)

    def test_program_that_is_no_adapter(self):
        self.passing("a")
        self.assertIn("needs an INI file", self.doctor("true", status=2))

    def test_misspelt_claims(self):
        self.passing("a")
        report = self.doctor(adapter(profiles=["new", "odl"], features=["step"]))
        self.assertIn("did you mean 'old'?", report)
        self.assertIn("did you mean 'steps'?", report)

    def test_bad_habits(self):
        for script, words in {
            ("@ out: hi", "stdout hi"): "Standard output is for replies only",
            ("@ error: Type", "exit 1"): "must serve many requests",
            ("@ expect: orderly", "count-runs"): "fresh interpreter",
            ("@ expect: orderly", "afterwards crash"): "between two requests",
        }.items():
            self.case("a", *script)
            self.assertIn(words, self.doctor())

    def test_adapter_that_cannot_take_long_lines(self):
        self.passing("a")
        script = self.write("short", f"stdbuf -oL cut -b -4096 | {adapter()}")
        self.assertIn("read each request whole", self.doctor(f"sh {script}"))

    def test_adapter_that_never_exits(self):
        self.passing("a")
        report = self.doctor(env=os.environ | {"MOCK_IGNORES_END_OF_INPUT": "1"})
        self.assertIn("does not exit at the end of its input", report)


class SavedFileTest(ToyTest):
    def setUp(self):
        super().setUp()
        self.files = [
            self.case("dossier à part/un été", "@ about: thé", "@ out: thé", "@ value: 1", "print thé", "value 2"),
            self.write("toy/suite.ini", SUITE + "; thé\n"),
            self.write("toy/rules/all.ini", RULES + "; thé\n"),
            self.write("é.ini", f"; thé\n[implementation]\nkind = adapter\ncommand = {adapter()}\n"),
            self.write("é.txt", '"dossier à part/un été.toy" new wrong-value # thé\n'),
        ]
        self.implementation = ["--impl", "é.ini", "--baseline", "é.txt", "--tap"]

    def test_harmless_differences_change_nothing(self):
        clean = self.run_cases(status=0).stdout
        originals = {path: path.read_text() for path in self.files}
        for save in (
            lambda text: "\ufeff" + text,
            lambda text: text.replace("\n", "\r\n"),
            lambda text: text.replace("\n", "\r"),
            lambda text: text.rstrip("\n"),
            lambda text: "\n" + text.replace("\n", "\n\n"),
            lambda text: "".join(line + ("\n" if line.startswith("print") else " \t\n")
                                 for line in text.splitlines()),
        ):
            for path, text in originals.items():
                path.write_bytes(save(text).encode())
            self.assertEqual(self.run_cases(status=0).stdout, clean)

    def test_other_encodings_are_named(self):
        for path in self.files:
            text = path.read_text()
            for encoding, words in (("utf-16", "UTF-16"), ("utf-16-be", "UTF-16"), ("cp1252", "legacy code page")):
                path.write_bytes(text.encode(encoding))
                self.assert_refused(self.run_cases(), path.name, words)
            path.write_text(text)
