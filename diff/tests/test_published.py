"""The report on nexacore-script stays true to the suite, without that implementation at hand."""

import re
from collections import Counter

from support import BIN, ROOT, ScratchTest, run

REPORT = ROOT / "reports/nexacore-script"
SUITE = ROOT / "spec-tests/ncscript"


def baseline():
    """The cause of each listed case."""
    return dict(re.findall(r"^(\S+\.ncs) compat \S+ # (\S+)$", (REPORT / "baseline.txt").read_text(), re.M))


class PublishedTest(ScratchTest):
    text = (REPORT / "README.md").read_text()

    def test_every_listed_case_exists(self):
        self.assertTrue(baseline())
        self.assertEqual([case for case in baseline() if not (SUITE / case).is_file()], [])

    def test_counts_by_cause_are_those_of_the_baseline(self):
        summary = re.findall(r"^\| \[([a-z-]+)\].* \| (\d+) \| (\d+) \|$", self.text, re.M)
        others = re.findall(r"^\| \*\*([a-z-]+)\*\*.* \| (\d+) \|$", self.text, re.M)
        stated = {cause: sum(map(int, counts)) for cause, *counts in summary + others}
        self.assertEqual(stated, dict(Counter(baseline().values())))

    def test_the_reference_passes_every_minimal_script(self):
        scripts = re.findall(r"^### (\S+)\n.*?```\n(.*?)```", self.text, re.M | re.S)
        for cause, script in scripts:
            self.write(f"{cause}.ncs", script)
        done = run(BIN / "ncs-conform", "run", "--profile", "compat", self.dir)
        self.assertIn(f"OK: {len(scripts)} of {len(scripts)} passed", done.stdout, done.stderr)
