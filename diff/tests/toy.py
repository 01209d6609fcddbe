"""A toy suite for the mock implementation (see mock_impl.c), and ways to run the harness on it."""

import json
import shlex

from support import BIN, ScratchTest, run

CONFORM = BIN / "ncs-conform"
MOCK = BIN / "tests/mock-impl"

SUITE = """\
[suite]
format = 1
name = toy
extensions = .toy
comment = %
profiles = new old
value-kinds = Unit Int
warnings = W1 W2

[errors]
parse = Syntax
run = Type Overflow
"""

RULES = """\
[basic]
sections = book 1.2, book 3
text = Things work.
new = required
old = required

[taste]
sections = rulings
text = Things are nice.
new = required
old = advisory
tags = security

[novelty]
sections = book 4
text = New things work.
new = required
"""


def adapter(**hello):
    """The mock adapter's command, with these fields changed in its hello."""
    claims = {"protocol": 1, "name": "mock", "profiles": ["new"], "features": ["effects", "steps"]}
    return shlex.join([str(MOCK), json.dumps(claims | hello)])


class ToyTest(ScratchTest):
    def setUp(self):
        super().setUp()
        self.write("toy/suite.ini", SUITE)
        self.write("toy/rules/all.ini", RULES)
        self.implementation = ["--adapter", adapter()]

    def case(self, name, *lines, rule="basic"):
        """Writes a case. A line that starts with @ is a directive."""
        text = "".join(("%" if line.startswith("@") else "") + line + "\n" for line in lines)
        return self.write(f"toy/{name}.toy", f"%@ rule: {rule}\n{text}")

    def passing(self, name, **options):
        return self.case(name, "@ out: hi", "print hi", **options)

    def failing(self, name, **options):
        return self.case(name, "@ value: 1", "value 2", **options)

    def conform(self, command, *arguments, status=None, **options):
        done = run(CONFORM, command, "--suite", "toy", *arguments, cwd=self.dir, **options)
        self.assertIn(done.returncode, (0, 1, 2) if status is None else (status,),
                      done.stdout + done.stderr)
        return done

    def run_cases(self, *arguments, **options):
        return self.conform("run", *self.implementation, *arguments, **options)

    def results(self, *arguments, **options):
        """Runs, and gives the results by case. Keeps `self.record` and `self.done`."""
        self.done = self.run_cases("--json", "run.json", *arguments, **options)
        self.record = json.loads((self.dir / "run.json").read_text())
        return {result["case"].removesuffix(".toy"): result for result in self.record["results"]}

    def verdicts(self, *arguments, **options):
        """Runs, and gives for each case how it failed, or else "pass" or "skip"."""
        return {name: result.get("failure", result["verdict"])
                for name, result in self.results(*arguments, **options).items()}

    def assert_refused(self, done, *words):
        self.assertEqual(done.returncode, 2, done.stdout + done.stderr)
        for word in words:
            self.assertIn(word, done.stderr)
