"""For `make test-install`: builds the last commit anew, and uses it once its source is gone."""

import shutil

from installed import ENVIRONMENT, make, succeed, tree, use_every_program
from support import ROOT, ScratchTest

BUILD_SECONDS = 3600


class FromScratchTest(ScratchTest):
    def setUp(self):
        super().setUp()
        self.source = self.dir / "Zoë's source (new)"
        self.prefix = self.dir / "opt/é x"
        self.work = self.dir / "my project"
        self.work.mkdir()

    def make_there(self, *words):
        succeed("make", *words, cwd=self.source, env=ENVIRONMENT, timeout=BUILD_SECONDS)

    def test_the_tarball_and_its_package(self):
        make("dist", f"OUT={self.dir}")
        self.source.mkdir()
        succeed("tar", "-xf", *self.dir.glob("*.tar.gz"), "--strip-components=1", "-C", self.source)
        self.make_there("install", f"PREFIX={self.prefix}")
        self.make_there("deb", f"OUT={self.dir}")
        shutil.rmtree(self.source)

        use_every_program(self, self.prefix, self.work, cases="")
        succeed("dpkg-deb", "-x", *self.dir.glob("*.deb"), self.dir / "root")
        use_every_program(self, self.dir / "root/usr", self.dir, cases="")

    def test_a_clone(self):
        succeed("git", "clone", "--quiet", ROOT.as_uri(), self.source)
        # As a CI job uses a clone: nothing is built yet.
        succeed(self.source / "packaging/ci-gate", cwd=self.work, timeout=BUILD_SECONDS,
                env={**ENVIRONMENT, "CONFORM_IMPL": "ncs-run", "CONFORM_FILTER": "^smoke/"})
        self.assertTrue((self.work / "ncs-conform-reports/junit.xml").is_file())
        self.make_there("install", f"PREFIX={self.prefix}")
        self.assertEqual(succeed("git", "status", "--porcelain", cwd=self.source), "")
        shutil.rmtree(self.source)

        use_every_program(self, self.prefix, self.work, cases="")
        make("uninstall", f"PREFIX={self.prefix}")
        self.assertEqual(tree(self.prefix), set())
