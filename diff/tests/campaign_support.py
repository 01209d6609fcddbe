"""Runs campaigns on the toy language, whose adapter has bugs that a test can plant."""

import json
import shlex
import shutil

from support import BIN, ROOT, ScratchTest, run

TOY = ROOT / "diff/tests/toy"


def toy(*bugs):
    return ["--adapter", shlex.join(["/usr/bin/python3", "-ISB", str(TOY / "toy.py"), *bugs])]


def results(folder):
    """Every file of a campaign that must not depend on how it was run."""
    return {str(path.relative_to(folder)): path.read_text() for path in folder.rglob("*")
            if path.is_file() and path.name != "campaign.json"}


class CampaignTest(ScratchTest):
    suite = TOY

    def command(self, name, *arguments):
        common = [] if name == "merge" else ["--suite", self.suite, "--jobs", "1"]
        return [str(word) for word in [BIN / "ncs-conform", name, *common, *arguments]]

    def conform(self, name, *arguments, status):
        result = run(*self.command(name, *arguments), cwd=self.dir)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result

    def diff(self, *arguments, status=1, out="out"):
        """Gives the campaign's summary."""
        self.result = self.conform("diff", *arguments, "--out", out, status=status)
        return json.loads((self.dir / out / "summary.json").read_text())

    def refuses(self, words, name, *arguments):
        self.assertIn(words, self.conform(name, *arguments, status=2).stderr)

    def drop_reference(self):
        self.suite = shutil.copytree(TOY, self.dir / "suite")
        settings = self.suite / "suite.ini"
        settings.write_text(settings.read_text().replace("reference = ./reference.ini\n", ""))

    def sources(self, summary):
        return sorted(finding["source"].strip() for finding in summary["findings"])
