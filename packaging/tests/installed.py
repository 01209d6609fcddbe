"""What the packaging tests share: running make, and using an installation as its user would."""

import os
from pathlib import Path

from support import PLAIN_BIN, ROOT, run

VERSION = (ROOT / "VERSION").read_text().strip()
# Spelt as `make test` spelt it, so that nothing is rebuilt.
BUILD = PLAIN_BIN.relative_to(ROOT) if PLAIN_BIN.is_relative_to(ROOT) else PLAIN_BIN
ENVIRONMENT = {"PATH": os.environ["PATH"], "NO_SETUP": "1"}


def succeed(*command, **options):
    """The standard output of a command that must exit with 0."""
    result = run(*command, **options)
    assert result.returncode == 0, f"{command}: {result.returncode}\n{result.stdout}{result.stderr}"
    return result.stdout


def make(*words, attempt=succeed, **options):
    return attempt("make", "-C", ROOT, f"BUILD={BUILD}", *words, env=ENVIRONMENT, timeout=600,
                   **options)


def tree(folder):
    return {path.relative_to(folder) for path in Path(folder).rglob("*")}


def use_every_program(test, prefix, folder, cases):
    """Runs the programs from PATH, in a folder that has nothing to do with them."""
    def call(line, **options):
        return succeed(*line.split(), cwd=folder, env={"PATH": str(prefix / "bin")}, **options)

    test.assertRegex(call(f"ncs-conform run --tap {cases}"), r"(?m)^ok 1 ")
    call("ncs-conform run --impl ncs-run smoke --json run.json")
    call("ncs-conform report run.json --html page.html")
    test.assertIn("ncs-run", (folder / "page.html").read_text())
    call("ncs-conform diff --metamorphic --count 20 --out campaign")
    test.assertTrue((folder / "campaign/summary.json").exists())
    call("ncs-conform stress --only nest-parens --size 10 --slack 20 --out stressed")
    test.assertTrue((folder / "stressed/stress.json").exists())
    test.assertIn("fn ", call("ncs-gen --count 5"))
    test.assertEqual(call("ncs run -", stdin="print(6 * 7);"), "42\n")
