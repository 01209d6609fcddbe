"""The NEX and Rusk suites, and the page that adds a language, without any real implementation."""

import json
import re
import shlex
import sys

from support import BIN, ROOT, ScratchTest, run

CONFORM = BIN / "ncs-conform"
SUITES = ("nex", "rusk")


def error(kind, message, **position):
    return {"kind": kind, "message": message, **position}


# Standard error and exit status, then the error that they mean, or a part of the crash's description.
ENDINGS = {
    "nex": [
        ("lex error: line 2, column 7: odd character", 1, error("Lex", "odd character", line=2, column=7)),
        ("parse error: line 3: cut short", 1, error("Parse", "cut short", line=3)),
        ("runtime error: no place", 1, error("Runtime", "no place")),
        ("runtime error: error: in a message", 1, error("Runtime", "error: in a message")),
        ('Traceback (most recent call last):\n  File "a.py", line 1\n    f()\nKeyError: 4', 1, "KeyError: 4"),
        ("runtime error: first\nTraceback (most recent call last):\n  File\nMemoryError", 1, "MemoryError"),
        ("error: too deep", 1, "[crash exception]: too deep"),
        ("runtime error: odd status", 2, "status 2"),
        ("No module named nex", 1, "status 1"),
    ],
    "rusk": [
        ("compile error: /a b/c.rusk: <4:9> - <5:1>: got `[<t1>]`", 1,
         error("Compile", "got `[<t1>]`", line=4, column=9)),
        ("compile error: no place", 1, error("Compile", "no place")),
        ("runtime error: trap: panic: mine", 1, error("Trap", "trap: panic: mine")),
        ("runtime error: trap: panic: a\nthread 'main' panicked at b\nc", 1, error("Trap", "trap: panic: a")),
        ("\nthread 'main' (7) panicked at src/ops.rs:11:5:\ntoo large\nnote: more", 101, "ops.rs:11:5"),
        ("thread 'main' panicked at src/ops.rs:12:5:\ntoo large", 101, "too large"),
        ("usage: rusk FILE", 2, "status 2"),
    ],
}

# Enough of an interpreter for the page's language; it has a crash for the hunt to find.
TINY = """
import sys
for number, line in enumerate(open(sys.argv[1]), 1):
    if "+" in line:
        raise OverflowError
    try:
        if line.strip():
            print(eval(line.removeprefix("print").replace("/", "//"), {"__builtins__": {}}))
    except Exception as problem:
        kind = "Syntax" if isinstance(problem, SyntaxError) else "Runtime"
        sys.exit(f"{kind} error at line {number}: {problem}")
"""


class LanguagesTest(ScratchTest):
    def conform(self, *words, status=0):
        result = run(CONFORM, *words, cwd=self.dir)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result.stdout

    def test_suites_lint_and_every_rule_has_a_case(self):
        for suite in SUITES:
            self.conform("lint", "--suite", suite)
            self.conform("rules", "--suite", suite, "--uncovered")

    def test_published_reports_name_real_cases_and_rules(self):
        for suite in SUITES:
            folder, report = ROOT / "spec-tests" / suite, ROOT / "reports" / suite
            catalogue = "".join(path.read_text() for path in folder.glob("rules/*.ini"))
            cases = re.findall(rf"^\S+\.{suite}", (report / "baseline.txt").read_text(), re.M)
            rules = re.findall(r"\| `([a-z]+\.[a-z-]+)` \| \d+ \|", (report / "README.md").read_text())
            self.assertTrue(cases and rules)
            self.assertEqual([case for case in cases if not (folder / case).exists()], [])
            self.assertEqual([rule for rule in rules if f"[{rule}]" not in catalogue], [])
            self.conform("lint", "--suite", suite, report / "findings")

    def test_patterns_tell_errors_from_crashes(self):
        # The mock is `sh`, so each case is a shell script that ends as the real command would.
        for suite, mark in zip(SUITES, ("#@", "//@")):
            for index, (stderr, status, _) in enumerate(ENDINGS[suite]):
                self.write(f"{suite}-cases/{index}.{suite}",
                           f"{mark} rule: untriaged\n{mark} expect: orderly\n"
                           f"echo shown; printf '%s\\n' {shlex.quote(stderr)} >&2; exit {status}\n")
            self.conform("run", "--suite", suite, "--command", "sh", "--json", "run.json",
                         self.dir / f"{suite}-cases", status=1)
            results = json.loads((self.dir / "run.json").read_text())["results"]
            self.assertEqual(len(results), len(ENDINGS[suite]))
            for result, (stderr, _, meaning) in zip(results, ENDINGS[suite]):
                with self.subTest(stderr):
                    outcome = result["outcome"]
                    self.assertEqual(outcome["output"], ["shown"])
                    if isinstance(meaning, str):
                        self.assertEqual(result["failure"], "crash")
                        self.assertIn(meaning, outcome["fault"])
                    else:
                        del outcome["error"]["phase"]
                        self.assertEqual(outcome["error"], meaning)

    def test_hunt_generates_from_each_grammar_and_reduces(self):
        # The mock crashes on a construct that only some generated programs have.
        for suite, word in (("nex", "while"), ("rusk", "loop")):
            mock = self.write("mock.sh", f'! grep -qw {word} "$1"\n')
            self.conform("diff", "--suite", suite, "--command", f"sh {shlex.quote(str(mock))}",
                         "--count", "12", "--out", suite + "-hunt", status=1)
            summary = json.loads((self.dir / f"{suite}-hunt/summary.json").read_text())
            self.assertGreater(summary["tallies"]["same"], 0)
            self.assertEqual([finding["source"].strip() for finding in summary["findings"]], [word])

    def test_the_page_works_as_written(self):
        page = (ROOT / "docs/adding-a-language.md").read_text()
        files = re.findall(r"^`(tiny/\S+)` .*?^```\w*\n(.*?)^```", page, re.M | re.S)
        commands = re.findall(r"^ncs-conform (.*)", page, re.M)
        self.assertEqual((len(files), len(commands)), (5, 5))
        for name, content in files:
            self.write(name, content)
        tiny = shlex.join([sys.executable, "-S", str(self.write("tiny.py", TINY))])
        for command in commands:
            words = [tiny if word == "tiny" else word for word in command.split()]
            self.conform(*words, status=int(words[0] == "diff"))
        self.assertNotIn("divide-by-zero", (self.dir / "known.txt").read_text())
        findings = list(self.dir.glob("campaign/findings/*.tiny"))
        self.assertEqual([path.read_text().splitlines()[-1] for path in findings], ["+"])
